import { WorkbenchError } from '../base/workbench-error.ts';

/** The ways in which the sandbox can be told to misbehave, each a mistake that servers make. */
export const FAULTS = {
  'accept-invalid': 'Stores any resource without validating it, and $validate finds nothing wrong.',
  'reject-everything': 'Refuses every resource with 422, valid or not.',
  'ignore-invariants': 'Enforces all rules except invariants.',
  'ignore-bindings': 'Enforces all rules except required bindings.',
  'reject-warnings': 'Refuses a resource that only breaks a warning-level invariant.',
  'validate-always-ok': '$validate finds nothing wrong, although writes are checked.',
  'update-skips-validation': 'Validates on create but not on update.',
  'transaction-skips-validation': 'Does not validate the entries of a transaction.',
  '500-on-bad-input': 'Answers 500 where it should answer 400 or 422.',

  'trailing-zeros-lost': 'Stores the decimal 1.50 as 1.5.',
  'extensions-dropped': 'Drops extensions when it stores a resource.',
  'primitive-extensions-dropped': 'Drops the extensions of primitive values.',
  'lists-reversed': 'Stores repeating elements in reverse order.',
  'time-zones-lost': 'Replaces each time zone with Z without converting the time.',
  'non-ascii-mangled': 'Stores each character outside ASCII as a question mark.',

  'create-keeps-client-id': 'Uses the id in the body of a create instead of assigning one.',
  'create-returns-200': 'Answers a create with 200 instead of 201.',
  'no-location-header': 'Leaves the Location header out.',
  'no-etag': 'Leaves the ETag header out.',
  'stale-if-match-accepted': 'Carries out an update whose If-Match names an old version.',
  'update-id-mismatch-accepted': 'Carries out an update whose body has another id than the URL.',
  'version-not-incremented': 'Keeps meta.versionId as it was on update.',
  'vread-returns-current': 'Answers a read of an old version with the current one.',
  'patch-ignored': 'Answers a patch with 200 and changes nothing.',
  'delete-ignored': 'Answers a delete with success and keeps the resource.',
  'history-oldest-first': 'Lists history with the oldest version first.',
  'conditional-create-ignored': 'Ignores If-None-Exist, and so creates duplicates.',
  'conditional-update-duplicates': 'Creates a new resource on a conditional update that matches one.',
  'unknown-id-returns-200': 'Answers a read of an unknown id with 200 and an OperationOutcome.',
  'errors-without-outcome': 'Answers errors with plain text instead of an OperationOutcome.',
  'wrong-content-type': 'Labels FHIR content as text/plain.',
  'accept-ignored': 'Answers in JSON whatever format was asked for.',

  'search-parameter-ignored': 'Ignores every search parameter except those that start with an underscore.',
  'token-system-ignored': 'Matches a token by its code, whatever system the search names.',
  'string-case-sensitive': 'Matches strings only in the same case.',
  'modifier-ignored': 'Treats :exact, :contains and :not as if they were not there.',
  'prefix-ignored': 'Treats every prefix, such as gt and le, as eq.',
  'or-first-value-only': 'Uses only the first of several comma-separated values.',
  'and-last-value-only': 'Uses only the last occurrence of a repeated parameter.',
  'open-period-missed': 'A date search never finds a period that has no end.',
  'chain-finds-nothing': 'A chained search never finds anything.',
  'include-ignored': 'Ignores _include.',
  'revinclude-ignored': 'Ignores _revinclude.',
  'iterate-ignored': 'Treats _include:iterate as a plain _include.',
  'unrequested-includes': 'Includes all that the matches refer to, when only some of it was asked for.',
  'next-link-dropped-with-include': 'Leaves the next link out when a search uses _include.',
  'paging-skips-entries': 'Starts each later page one match too far on.',
  'total-counts-includes': 'Counts included resources in Bundle.total.',
  'post-search-drops-url-parameters': 'Ignores the parameters in the URL of a POST search.',

  'no-rollback': 'Keeps what a failed transaction had already written.',
  'transaction-references-unresolved': 'Stores the urn:uuid references of a transaction as they came.',
  'batch-fails-as-one': 'Fails a whole batch when one entry fails.',
  'batch-order-reversed': 'Answers the entries of a batch in reverse order.',
  'message-reply-unlinked': 'Replies to a message without naming the message that it answers.',
} as const;

export type Fault = keyof typeof FAULTS;

function isFault(name: string): name is Fault {
  return Object.hasOwn(FAULTS, name);
}

export function faultsNamed(names: readonly string[]): Set<Fault> {
  const unknown = names.find((name) => !isFault(name));
  if (unknown !== undefined) {
    throw new WorkbenchError(
      `The sandbox has no fault named "${unknown}".`,
      `Choose from: ${Object.keys(FAULTS).join(', ')}.`,
    );
  }
  return new Set(names.filter(isFault));
}
