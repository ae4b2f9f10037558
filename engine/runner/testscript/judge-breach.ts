import { RELEASE_NAMES } from '../../fhir/versions.ts';
import { type Assert, EXPORT_LABELS } from '../../suites/testscript/script.ts';
import { isError } from '../../validation/finding.ts';
import { describeStatus, listed } from '../checks/breach.ts';
import { type Breach, isAboutRequest } from './check-assert.ts';
import type { Outcome } from './outcome.ts';
import { expectsSuccess } from './response-codes.ts';
import type { ScriptState } from './script-state.ts';

/** A server is right to refuse a fixture that is invalid in its release, as one written for STU3 may be. */
function faultOfFixture({ last, services: { validator } }: ScriptState): Outcome | undefined {
  if (!last?.request.parsed || ![400, 422].includes(last.response.status)) return undefined;
  const error = validator.validate(last.request.parsed).find(isError);
  if (!error) return undefined;
  return {
    status: 'inconclusive',
    cause: 'A fixture of the script is invalid',
    received: String(last.response.status),
    message: `The server refused the fixture "${last.sourceId}" with ${last.response.status}, and it is indeed not valid ${RELEASE_NAMES[validator.model.fhirVersion]}. ${error.location}: ${error.message}`,
  };
}

/** These statuses speak of the credentials or the network rather than of the request. */
function notJudged(status: number | undefined, outcome: Omit<Outcome, 'status'>): Outcome | undefined {
  if (status === 401 || status === 403) {
    const message = `${outcome.message} Give the endpoint credentials that allow the request.`;
    return {
      ...outcome,
      status: 'inconclusive',
      cause: `The credentials do not allow the request (${status})`,
      message,
    };
  }
  const isUnavailable = status !== undefined && [407, 408, 502, 503, 504].includes(status);
  return isUnavailable ? { ...outcome, status: 'error', cause: `The server was not available (${status})` } : undefined;
}

function describeReceived(
  { received }: Breach,
  assert: Assert | undefined,
  isAboutStatus: boolean,
  state: ScriptState,
): string {
  const { gateways } = state.services;
  const [gateway] = gateways;
  const mayQuote = gateways.every(({ client }) => client.settings.keepBodies !== false);
  if (isAboutStatus && gateway && state.last && !assert?.sourceId)
    return describeStatus(state.last.response, { mayQuote, gateway });
  if (received.length === 0) return 'nothing';
  return mayQuote || isAboutStatus || assert?.headerField
    ? listed(received.map((each) => state.quote(each)))
    : 'something else';
}

/** Who is to blame for an assert that did not hold, and how much. With no assert, the operation itself failed. */
export function judgeBreach(breach: Breach, assert: Assert | undefined, state: ScriptState): Outcome {
  const { script, last } = state;
  const isAboutStatus = !assert || (assert.response ?? assert.responseCode) !== undefined;
  const { expected } = breach;
  const received = describeReceived(breach, assert, isAboutStatus, state);
  const description = assert?.description?.trim().replace(/[.:]$/, '');
  const message = `${description ? `${description}: expected` : 'Expected'} ${expected}, got ${received}.`;
  const outcome = { message, expected, received, cause: description ?? `Expected ${expected}` };
  const label = script.isExported ? assert?.label : undefined;
  if (label === EXPORT_LABELS.continues)
    return { status: 'pass', message: `The rest of the test does not apply to ${received}.` };
  if (label === EXPORT_LABELS.applies) return { ...outcome, status: 'skip' };
  const unjudged = isAboutStatus && !assert?.sourceId ? notJudged(last?.response.status, outcome) : undefined;
  if (unjudged) return unjudged;
  if (label === EXPORT_LABELS.prerequisite) return { ...outcome, status: 'inconclusive' };
  if (assert && isAboutRequest(assert) && script.hasOrigin) {
    return {
      ...outcome,
      status: 'inconclusive',
      message: `${message} That assert tests a client, and here the workbench made the request.`,
    };
  }
  const fault =
    isAboutStatus && expectsSuccess(assert ? [assert] : []) && !script.isExported ? faultOfFixture(state) : undefined;
  return fault ?? { ...outcome, status: assert?.warningOnly ? 'warn' : 'fail' };
}
