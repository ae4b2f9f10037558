import type { Guide } from '../guides/guide.ts';
import { ValueIndex } from '../search/value-index.ts';
import { Validator } from '../validation/validator.ts';
import type { Fault } from './faults.ts';
import { processBundle } from './interactions/bundle.ts';
import { capabilities } from './interactions/capabilities.ts';
import { history } from './interactions/history.ts';
import { performOperation } from './interactions/operations.ts';
import { Pager } from './interactions/pager.ts';
import { processMessage } from './interactions/process-message.ts';
import { read, vread } from './interactions/read.ts';
import { search } from './interactions/search.ts';

import { create, patch, remove, update } from './interactions/write.ts';
import type { FhirRequest, FhirResponse, Interaction } from './messages.ts';
import { misbehaviourOf } from './misbehaviour/misbehaviour.ts';
import { ProfilePolicy } from './profile-policy.ts';
import { responseToError } from './refusal.ts';
import { ResourceStore } from './resource-store.ts';
import type { SandboxState } from './sandbox-state.ts';

const INTERACTIONS: Record<Interaction, (sandbox: SandboxState, request: FhirRequest) => FhirResponse> = {
  capabilities,
  create,
  read,
  vread,
  update,
  patch,
  delete: remove,
  history,
  search,
  bundle: processBundle,
  operation: performOperation,
  'process-message': processMessage,
};

/** The server without its HTTP. */
export function createSandbox(guide: Guide, faults: Iterable<Fault>): SandboxState {
  const validator = new Validator(guide.definitions);
  const misbehaviour = misbehaviourOf(faults);
  const perform = (request: FhirRequest): FhirResponse => {
    try {
      return INTERACTIONS[request.interaction](sandbox, request);
    } catch (error) {
      return responseToError(error);
    }
  };
  const sandbox: SandboxState = {
    guide,
    validator,
    policy: new ProfilePolicy(guide),
    index: new ValueIndex(guide, validator),
    store: new ResourceStore(),
    pager: new Pager(),
    startedAt: new Date().toISOString(),
    misbehaviour,
    handle: (request) => misbehaviour.around(request, perform),
  };
  return sandbox;
}
