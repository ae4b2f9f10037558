import type { Guide } from '../guides/guide.ts';
import type { ValueIndex } from '../search/value-index.ts';
import type { Validator } from '../validation/validator.ts';
import type { Pager } from './interactions/pager.ts';
import type { FhirRequest, FhirResponse } from './messages.ts';
import type { Misbehaviour } from './misbehaviour/misbehaviour.ts';
import type { ProfilePolicy } from './profile-policy.ts';
import type { ResourceStore } from './resource-store.ts';

/** All that an interaction works with. Interactions are synchronous, so each sees the store alone. */
export interface SandboxState {
  readonly guide: Guide;
  readonly validator: Validator;
  readonly policy: ProfilePolicy;
  readonly index: ValueIndex;
  readonly store: ResourceStore;
  readonly pager: Pager;
  readonly startedAt: string;
  /** Changes nothing in a healthy sandbox. */
  readonly misbehaviour: Misbehaviour;
  /** Never throws: a failure is a response too. */
  handle(request: FhirRequest): FhirResponse;
}
