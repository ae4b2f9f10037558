import { stringOf } from '../../fhir/json-value.ts';
import { RELEASE_NAMES, specificationUrl } from '../../fhir/versions.ts';
import type { Level } from '../../results/result.ts';
import { ParameterCatalog } from '../../search/parameter-catalog.ts';
import { featuresOf } from '../../suites/features.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import { featureSchema } from '../../suites/step-schema.ts';
import type { Manifest, Test } from '../../suites/suite-schema.ts';
import type { GenerationContext } from '../context.ts';
import { weakerOf, type Expectations, type TypeExpectations } from '../expectations.ts';

type Requirement = Manifest['requires'][number];

/** Entries such as `conditionalCreate` and `versioning`, as features. */
function flagsOf({ type, entry, level }: TypeExpectations): [string, Level][] {
  const flags = Object.entries(entry).filter(([key]) =>
    /^_?(conditional|updateCreate|readHistory|versioning)/.test(key),
  );
  const features = featuresOf({ rest: [{ resource: [{ ...Object.fromEntries(flags), type }] }] });
  features.delete(type);
  return [...features].flatMap(([feature, code = 'SHALL']): [string, Level][] =>
    code === 'SHALL' || code === 'SHOULD' || code === 'MAY' ? [[feature, weakerOf(code, level)]] : [],
  );
}

function requirementsOfType(expected: TypeExpectations): [string, Level][] {
  const { type, level } = expected;
  const each = (levels: Iterable<[string, Level]>, kind: string): [string, Level][] =>
    [...levels].map(([name, own]) => [
      `${type} ${kind}${kind.includes('include') ? name.replace('.', ':') : name}`,
      own,
    ]);
  return [
    [type, level],
    ...each(expected.interactions, ''),
    ...each(
      expected.searchParameters.map((parameter) => [parameter.name, parameter.level]),
      'search ',
    ),
    // A combination cannot be had without its parameters.
    ...each(
      expected.combinations.flatMap((combination) =>
        combination.parameters.map((name): [string, Level] => [name, combination.level]),
      ),
      'search ',
    ),
    ...each(expected.includes, 'include '),
    ...each(expected.revIncludes, 'revinclude '),
    ...each(
      expected.operations.map((operation) => [operation.name, operation.level]),
      '$',
    ),
    ...flagsOf(expected),
  ];
}

/** What the guide asks of a server, as the features that tests need. Each is listed once, at its strongest level. */
export function requirementsOf(expectations: Expectations): Requirement[] {
  const all: [string, Level][] = [
    ...[...expectations.formats].map(([format, level]): [string, Level] => [`format ${format}`, level]),
    ...[...expectations.patchFormats].map(([format, level]): [string, Level] => [`patch-format ${format}`, level]),
    ...expectations.interactions,
    ...expectations.searchParameters.map(({ name, level }): [string, Level] => [`search ${name}`, level]),
    ...expectations.operations.map(({ name, level }): [string, Level] => [`$${name}`, level]),
    ...[...expectations.types.values()].flatMap(requirementsOfType),
  ];
  const levels = new Map<string, Level>();
  for (const [feature, level] of all) {
    const isStronger = weakerOf(levels.get(feature) ?? 'MAY', level) === (levels.get(feature) ?? 'MAY');
    if (isStronger && featureSchema.safeParse(feature).success) levels.set(feature, level);
  }
  return [...levels].map(([feature, level]) => ({ feature, level }));
}

function* statementTests({ guide }: GenerationContext): Generator<Test> {
  const { fhirVersion } = guide;
  const common = { kind: 'capability', level: 'SHALL' } as const;
  const url = specificationUrl(fhirVersion, 'http.html#capabilities');
  const read = { do: 'request', label: 'Read the CapabilityStatement', method: 'GET', url: 'metadata' } as const;
  yield {
    ...common,
    id: 'capability/server/statement',
    title: `The server describes itself as an ${RELEASE_NAMES[fhirVersion]} server`,
    source: { url, text: 'A server SHALL give a CapabilityStatement that lists its resource types and interactions.' },
    steps: [
      {
        ...read,
        expect: {
          status: [200],
          resourceType: 'CapabilityStatement',
          that: [
            { path: `fhirVersion.startsWith('${fhirVersion}')`, says: `the FHIR version is ${fhirVersion}` },
            { path: "rest.where(mode = 'server').exists() or messaging.exists()", says: 'it describes a server' },
          ],
        },
      },
    ],
  };
  yield {
    ...common,
    id: 'capability/server/valid',
    title: "The server's CapabilityStatement is valid",
    source: {
      url: specificationUrl(fhirVersion, 'capabilitystatement.html#invs'),
      text: 'Like any resource, a CapabilityStatement SHALL keep to its definition.',
    },
    steps: [{ ...read, expect: { status: [200], conformsTo: 'CapabilityStatement' } }],
  };
}

/** The server's claims beside the guide's demands. Whether it lives up to them is for the other families to show. */
export function* capabilityTests(context: GenerationContext): Generator<Test> {
  const { guide, expectations, subjects } = context;
  yield* statementTests(context);
  const url = stringOf(expectations.statement?.url) ?? specificationUrl(guide.fhirVersion, 'capabilitystatement.html');
  const types = new Set(subjects.map(({ type }) => type));
  const catalog = new ParameterCatalog(guide);
  // A parameter that the guide names but nothing defines is a fault of the guide, which the search tests report.
  const isDefined = (feature: string): boolean => {
    const [type = '', kind, name = ''] = feature.split(' ');
    return kind !== 'search' || name.startsWith('_') || catalog.of(type).has(name);
  };
  const demands = requirementsOf(expectations).filter(({ feature, level }) => level !== 'MAY' && isDefined(feature));
  const ownerOf = ({ feature }: Requirement): string => /^[A-Z]\w*/.exec(feature)?.[0] ?? 'server';
  for (const [owner, own] of Map.groupBy(demands, ownerOf)) {
    if (owner !== 'server' && !types.has(owner)) continue;
    for (const [level, group] of Map.groupBy(own, (demand) => demand.level)) {
      // A server that speaks XML alone breaks nothing that a guide without a CapabilityStatement has said.
      if (owner === 'server' && !expectations.statement) continue;
      const verb = level === 'SHALL' ? 'requires' : 'recommends';
      yield {
        id: `capability/${owner}/${level.toLowerCase()}`,
        title: `The server claims what the guide ${verb}${owner === 'server' ? '' : ` for ${owner}`}`,
        kind: 'capability',
        level,
        source: {
          url,
          text: expectations.statement
            ? `The guide's CapabilityStatement ${verb} these features.`
            : 'The guide has no CapabilityStatement, so it is taken to ask that what it profiles can be created and read.',
        },
        steps: [{ do: 'claim', features: group.map(({ feature }) => asLiteral(feature)) }],
      };
    }
  }
  for (const { name, type, profile } of subjects) {
    const expected = expectations.types.get(type);
    if (!profile || !expected?.profiles.includes(profile.url)) continue;
    yield {
      id: `capability/${type}/profile/${name}`,
      title: `The server claims the profile ${name}`,
      kind: 'capability',
      level: weakerOf('SHOULD', expected.level),
      profile: profile.url,
      source: {
        url: specificationUrl(guide.fhirVersion, 'profiling.html#profile-uses'),
        text: 'A server makes known the profiles that it supports by listing them in its CapabilityStatement.',
      },
      steps: [{ do: 'claim', features: [asLiteral(`${type} profile ${profile.url.replaceAll(/\s/g, '%20')}`)] }],
    };
  }
}
