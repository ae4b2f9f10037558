import { isObject, listOf, objectsOf, stringOf } from '../fhir/json-value.ts';
import type { JsonObject, JsonValue, Resource } from '../fhir/json-value.ts';
import type { WireFormat } from '../fhir/parsed-resource.ts';
import type { Guide } from '../guides/guide.ts';
import { LEVELS } from '../results/result.ts';
import type { Level } from '../results/result.ts';

const EXPECTATION = 'http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation';
const COMBINATION = 'http://hl7.org/fhir/StructureDefinition/capabilitystatement-search-parameter-combination';

/** A search parameter or an operation; an operation's name has no `$`. */
export interface NamedExpectation {
  name: string;
  definition?: string;
  level: Level;
}

/** What is absent from a map is not asked for. No level is stronger than that of the type itself. */
export interface TypeExpectations {
  type: string;
  level: Level;
  /** `profile` first, then each `supportedProfile`, without versions. */
  profiles: string[];
  /** By interaction code, such as `create` or `search-type`. */
  interactions: Map<string, Level>;
  searchParameters: NamedExpectation[];
  combinations: { parameters: string[]; level: Level }[];
  includes: Map<string, Level>;
  revIncludes: Map<string, Level>;
  operations: NamedExpectation[];
  /** The statement's own entry, for flags such as `conditionalCreate` and `versioning`. Empty for a default. */
  entry: JsonObject;
}

/** What a guide asks of a server. */
export interface Expectations {
  /** Absent when the guide has no statement for servers, and all that follows is a default. */
  statement?: Resource;
  types: Map<string, TypeExpectations>;
  /** `batch`, `transaction`, `search-system`, `history-system`. */
  interactions: Map<string, Level>;
  searchParameters: NamedExpectation[];
  operations: NamedExpectation[];
  formats: Map<WireFormat, Level>;
  patchFormats: Map<string, Level>;
}

export function weakerOf(first: Level, second: Level): Level {
  return LEVELS.indexOf(first) > LEVELS.indexOf(second) ? first : second;
}

function extensionsOf(element: JsonValue | undefined, url: string): JsonObject[] {
  return isObject(element) ? objectsOf(element.extension).filter((extension) => extension.url === url) : [];
}

/** What is listed with no expectation is required. Undefined for SHOULD-NOT, which asks for nothing to test. */
function levelOf(element: JsonValue | undefined, ceiling: Level): Level | undefined {
  const code = extensionsOf(element, EXPECTATION)[0]?.valueCode ?? 'SHALL';
  const level = LEVELS.find((candidate) => candidate === code);
  return level && weakerOf(level, ceiling);
}

function levelsOfStrings(owner: JsonObject, name: string, ceiling: Level): Map<string, Level> {
  const companions = listOf(owner[`_${name}`]);
  return new Map(
    listOf(owner[name]).flatMap((value, index) => {
      const level = levelOf(companions[index], ceiling);
      return typeof value === 'string' && level ? [[value, level] as const] : [];
    }),
  );
}

function namedExpectations(list: JsonValue | undefined, ceiling: Level): NamedExpectation[] {
  return objectsOf(list).flatMap((item) => {
    const name = stringOf(item.name ?? item.code)?.replace(/^\$/, '');
    const level = levelOf(item, ceiling);
    return name && level ? [{ name, definition: stringOf(item.definition), level }] : [];
  });
}

function interactionsOf(owner: JsonObject, ceiling: Level): Map<string, Level> {
  return new Map(namedExpectations(owner.interaction, ceiling).map(({ name, level }) => [name, level]));
}

function readType(entry: JsonObject, type: string, level: Level): TypeExpectations {
  return {
    type,
    level,
    profiles: [...listOf(entry.profile), ...listOf(entry.supportedProfile)]
      .filter((url) => typeof url === 'string')
      .map((url) => url.replace(/\|.*/, '')),
    interactions: interactionsOf(entry, level),
    searchParameters: namedExpectations(entry.searchParam, level),
    combinations: extensionsOf(entry, COMBINATION).flatMap((combination) => {
      const parameters = extensionsOf(combination, 'required').flatMap((part) => stringOf(part.valueString) ?? []);
      const own = levelOf(combination, level);
      return own && parameters.length > 0 ? [{ parameters, level: own }] : [];
    }),
    includes: levelsOfStrings(entry, 'searchInclude', level),
    revIncludes: levelsOfStrings(entry, 'searchRevInclude', level),
    operations: namedExpectations(entry.operation, level),
    entry,
  };
}

/** The one that is used unless another is chosen comes first. */
export function serverStatementsOf(guide: Guide): Resource[] {
  const breadth = (statement: Resource): number => listOf(serverPartOf(statement)?.resource).length;
  const rank = (statement: Resource): number => Number(statement.kind === 'requirements');
  return guide.capabilityStatements
    .filter(serverPartOf)
    .sort((first, second) => rank(second) - rank(first) || breadth(second) - breadth(first));
}

function serverPartOf(statement: Resource): JsonObject | undefined {
  return objectsOf(statement.rest).find((rest) => rest.mode === 'server');
}

function readStatement(statement: Resource, guide: Guide): Expectations {
  const rest = serverPartOf(statement) ?? {};
  const types = new Map<string, TypeExpectations>();
  for (const entry of objectsOf(rest.resource)) {
    const type = stringOf(entry.type) ?? '';
    const level = levelOf(entry, 'SHALL');
    if (level && guide.definitions.model.resourceTypes.has(type)) types.set(type, readType(entry, type, level));
  }
  const formats = new Map<WireFormat, Level>();
  for (const [text, level] of levelsOfStrings(statement, 'format', 'SHALL')) {
    for (const format of ['json', 'xml'] as const) if (text.includes(format)) formats.set(format, level);
  }
  return {
    statement,
    types,
    interactions: interactionsOf(rest, 'SHALL'),
    searchParameters: namedExpectations(rest.searchParam, 'SHALL'),
    operations: namedExpectations(rest.operation, 'SHALL'),
    formats,
    patchFormats: levelsOfStrings(statement, 'patchFormat', 'SHALL'),
  };
}

/** Types that travel in operations and messages, which a server is not expected to store unless its guide says so. */
export const UNSTORED_TYPES = new Set([
  'Bundle',
  'MessageHeader',
  'OperationOutcome',
  'Parameters',
  'SubscriptionStatus',
]);
const OPTIONAL_INTERACTIONS = ['vread', 'update', 'patch', 'delete', 'history-instance', 'history-type', 'search-type'];

function optional(codes: string[]): [string, Level][] {
  return codes.map((code) => [code, 'MAY']);
}

/** A guide that states no capabilities is taken to ask that what it profiles can be created and read. */
function defaultExpectations(guide: Guide): Expectations {
  const stored = guide.profiles.filter((profile) => !UNSTORED_TYPES.has(profile.type));
  const types = new Map<string, TypeExpectations>();
  for (const [type, profiles] of Map.groupBy(stored, (profile) => profile.type)) {
    types.set(type, {
      ...readType({}, type, 'SHALL'),
      profiles: profiles.map((profile) => profile.url),
      interactions: new Map([['create', 'SHALL'], ['read', 'SHALL'], ...optional(OPTIONAL_INTERACTIONS)]),
    });
  }
  return {
    types,
    interactions: new Map(optional(['batch', 'transaction'])),
    searchParameters: [],
    operations: [],
    formats: new Map([
      ['json', 'SHALL'],
      ['xml', 'MAY'],
    ]),
    patchFormats: new Map(optional(['application/json-patch+json'])),
  };
}

/** Reads the statement with this URL or id, or else the guide's widest one for servers, requirements first. */
export function expectationsOf(guide: Guide, chosen?: string): Expectations | undefined {
  const statement = serverStatementsOf(guide).find(
    ({ url, id }) => chosen === undefined || chosen === url || chosen === id,
  );
  if (statement) return readStatement(statement, guide);
  return chosen === undefined ? defaultExpectations(guide) : undefined;
}
