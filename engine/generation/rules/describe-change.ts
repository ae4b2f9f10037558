import type { JsonValue } from '../../fhir/json-value.ts';
import type { Patch } from '../../suites/step-schema.ts';
import { BUILT_IN_NAMES, fillPlaceholders } from '../../suites/placeholders.ts';

const CLAUSES = 3;
const LONGEST_VALUE = 160;

function placeOf(pointer: string): string {
  return pointer
    .slice(1)
    .replaceAll(/\/(\d+)(?=\/|$)/g, '[$1]')
    .replaceAll('/', '.');
}

function quoted(value: JsonValue): string {
  // A run fills these in, so here they can only be named.
  const text = JSON.stringify(fillPlaceholders(value, ({ name }) => (BUILT_IN_NAMES.has(name) ? '…' : `<${name}>`)));
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

/** A clause such as `whose status is "draft" and with no subject`. */
export function describeChange(patch: Patch): string {
  const clauses = patch.map((operation) => {
    const place = placeOf(operation.path);
    if (operation.op === 'remove') return `with no ${place}`;
    return `whose ${place} is ${quoted(operation.value)}`;
  });
  const more = clauses.length - CLAUSES;
  return [...clauses.slice(0, CLAUSES), ...(more > 0 ? [`with ${more} more change${more === 1 ? '' : 's'}`] : [])].join(
    ' and ',
  );
}
