import type { Check, Results } from '../../expectation-schema.ts';
import type { ExportScope } from './export-scope.ts';

/** What must hold, in words and as FHIRPath. */
export interface Condition {
  description: string;
  expression: string;
}

export const ERROR_ISSUES = "ofType(OperationOutcome).issue.where(severity = 'error' or severity = 'fatal')";

export function literal(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}

export function conditionOf({ path, equals, says }: Check): Condition {
  return {
    description: says,
    expression: equals === undefined ? `(${path}) = true` : `(${path}).select(toString()) = ${literal(equals)}`,
  };
}

function ownerOffers(owner: string, kind: string, name: string): string {
  if (kind === 'search') return `${owner}.searchParam.where(name = ${literal(name)}).exists()`;
  if (kind.startsWith('$'))
    return `${owner}.operation.where(name = ${literal(kind)} or name = ${literal(kind.slice(1))}).exists()`;
  return `${owner}.interaction.where(code = ${literal(kind)}).exists()`;
}

/** True on a CapabilityStatement exactly when `offers` is. */
export function featureExpression(feature: string): string {
  const rest = "rest.where(mode != 'client')";
  const words = feature.split(' ');
  const [type = '', kind = '', name = ''] = /^[A-Z]/.test(feature) ? words : ['', ...words];
  if (kind === 'format') return `format.where($this.contains(${literal(name)})).exists()`;
  if (kind === 'patch-format') return `patchFormat.where($this = ${literal(name)}).exists()`;
  if (type === '') return ownerOffers(rest, kind, name);
  const resource = `${rest}.resource.where(type = ${literal(type)})`;
  const where = (test: string): string => `${resource}.where(${test}).exists()`;
  if (kind === '') return `${resource}.exists()`;
  if (kind === 'search' || kind.startsWith('$')) {
    return `${ownerOffers(resource, kind, name)} or (${resource}.exists() and ${ownerOffers(rest, kind, name)})`;
  }
  if (kind === 'profile')
    return where(
      `(profile | supportedProfile).where($this = ${literal(name)} or $this.startsWith(${literal(`${name}|`)})).exists()`,
    );
  if (kind === 'include' || kind === 'revinclude') {
    const [source = '', parameter = ''] = name.split(':');
    const spellings = ['*', `${source}:*`, `${source}:${parameter}`, ...(source === type ? [parameter] : [])];
    const element = kind === 'include' ? 'searchInclude' : 'searchRevInclude';
    return where(`${element}.where($this.replace('.', ':') in (${spellings.map(literal).join(' | ')})).exists()`);
  }
  if (kind === 'versioned') return where("versioning.startsWith('versioned')");
  if (kind === 'versioned-update') return where("versioning = 'versioned-update'");
  if (/^conditional(Delete|Read)$/.test(kind)) return where(`${kind} != 'not-supported'`);
  return /^(conditional[A-Z]\w+|updateCreate|readHistory)$/.test(kind)
    ? where(`${kind} = true`)
    : ownerOffers(resource, kind, name);
}

/** `unwanted` can be judged on any page; `wanted` only on the whole, unless `settled` shows that the page is enough. */
export function resultConditions(
  results: Results,
  type: string | undefined,
  scope: ExportScope,
): Record<'unwanted' | 'wanted', Condition[]> & { settled: Condition } {
  const {
    finds = [],
    omits = [],
    includes = [],
    excludes = [],
    each = [],
    only,
    onlyIncludes,
    ordered,
    total,
    pageSize,
  } = results;
  const is = (name: string): string => `($this is ${scope.typeOf(name)} and id = '${scope.field(name, 'id')}')`;
  const isAny = (names: string[]): string => names.map(is).join(' or ') || 'false';
  const onlyIncluded = includes.filter((name) => !finds.includes(name));
  // Where a server gives no search mode, the type tells a match from what is included.
  const looksLikeMatch = `resource.where(${type ? `$this is ${type}` : 'true'} and (${isAny(onlyIncluded)}).not()).exists()`;
  const isMatch = `iif(search.mode.exists(), search.mode = 'match', ${looksLikeMatch})`;
  const entries = 'entry.where(resource.where(($this is OperationOutcome).not()).exists())';
  const matches = `${entries}.where(${isMatch}).resource`;
  const others = `${entries}.where(${isMatch}.not()).resource`;
  const when = (applies: unknown, description: string, expression: () => string): Condition[] =>
    applies ? [{ description, expression: expression() }] : [];
  const found = finds.map((name) => ({
    description: `"${name}" is among the matches, once`,
    expression: `${matches}.where${is(name)}.count() = 1`,
  }));
  const included = includes.map((name) => ({
    description: `"${name}" is included`,
    expression: `entry.resource.where${is(name)}.exists()`,
  }));
  const needsAll =
    omits.length + excludes.length + each.length > 0 ||
    only ||
    onlyIncludes ||
    total !== undefined ||
    pageSize !== undefined;
  const isEnough = needsAll
    ? []
    : [[...found, ...included].map(({ expression }) => expression).join(' and ') || 'true'];
  const idsInOrder = (): string => finds.map((name) => `'${scope.field(name, 'id')}'`).join(' | ');
  return {
    unwanted: [
      ...when(omits.length, 'What does not match is left out', () => `${matches}.where(${isAny(omits)}).empty()`),
      ...when(only, 'Nothing else matches', () => `${matches}.all(${isAny(finds)})`),
      ...when(
        excludes.length,
        'What was not asked for is not included',
        () => `entry.resource.where(${isAny(excludes)}).empty()`,
      ),
      ...when(
        onlyIncludes,
        'Nothing else is included',
        () => `${others}.all(${isAny([...includes, ...finds, ...omits])})`,
      ),
      ...when(pageSize !== undefined, 'The page is no larger than asked', () => `${matches}.count() <= ${pageSize}`),
      ...each
        .map(conditionOf)
        .map(({ description, expression }) => ({ description, expression: `${matches}.all(${expression})` })),
    ],
    settled: {
      description: 'The results are on one page, since a script cannot follow links',
      expression: ["link.where(relation = 'next').empty()", ...isEnough].map((part) => `(${part})`).join(' or '),
    },
    wanted: [
      ...found,
      ...included,
      ...when(total !== undefined, 'The total, if given, is right', () => `total.empty() or total = ${total}`),
      ...when(ordered, 'The matches are in order', () => `${matches}.where(${isAny(finds)}).id = (${idsInOrder()})`),
    ],
  };
}
