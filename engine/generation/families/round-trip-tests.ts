import type { WireFormat } from '../../fhir/parsed-resource.ts';
import type { Expectation } from '../../suites/expectation-schema.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { GenerationContext, Instance, Subject } from '../context.ts';
import { byCreation } from '../delivery.ts';
import { EXTENSION_URL, PRECISE, probeElement, probeExtension, probePrimitiveExtension } from './specimens/probes.ts';
import type { Probe, ValueFor } from './specimens/probes.ts';
import { describedTest, type Case } from './specimens/case.ts';
import { get } from './specimens/steps.ts';

const AS_SENT: Case['source'] = [
  'http.html#create',
  'A server SHOULD accept a resource as submitted, and return the same content when it is read.',
];
const WORDS = 'Ærlig "Ñandú" & Żółć, 東京 𠮷';
const ZONED_TIME = '2024-03-12T09:30:00+05:30';

interface Aspect extends Pick<Case, 'name' | 'level'> {
  what: string;
  source?: Case['source'];
  probe: Probe | undefined;
  expect?: (path: string) => Expectation;
}

function tripOf(
  instance: Instance,
  format: WireFormat,
  expect: Expectation[],
  { fixtures }: GenerationContext,
): Pick<Case, 'needs' | 'steps'> {
  const type = instance.resource.resourceType;
  const name = format.toUpperCase();
  return {
    needs: [`${type} create`, `${type} read`, `format ${format}`],
    steps: [
      {
        do: 'create',
        label: `Create it in ${name}`,
        fixture: fixtures.add(instance),
        format,
        as: 'made',
        expect: { status: ['2xx'] },
      },
      { ...get(`Read it back in ${name}`, '${made}', [{ status: [200] }, ...expect]), format },
    ],
  };
}

function wholeTrip(
  { name, profile, type }: Subject,
  instance: Instance,
  format: WireFormat,
  context: GenerationContext,
): Case {
  const hasMustSupport = profile?.snapshot.element.some(({ mustSupport }) => mustSupport);
  const expect: Expectation[] = [
    { conformsTo: profile?.url ?? type },
    ...(hasMustSupport ? [{ sameAs: 'made', mustSupportOf: profile?.url }] : []),
    { sameAs: 'made', level: 'SHOULD' },
  ];
  return {
    name: format,
    title: `A full ${name} comes back whole in ${format.toUpperCase()}`,
    source: hasMustSupport
      ? [
          'profiling.html#mustsupport',
          'A server SHALL support each must-support element, and SHOULD return all else as it was sent.',
        ]
      : ['http.html#create', 'What is read back SHALL still be valid, and SHOULD be as it was sent.'],
    ...(profile && { profile: profile.url }),
    ...tripOf(instance, format, expect, context),
  };
}

function aspectsOf(instances: Instance[], context: GenerationContext): Aspect[] {
  const find = (valueFor: ValueFor, inExtension?: Parameters<typeof probeExtension>[1]): Probe | undefined =>
    probeElement(instances, valueFor, context) ?? (inExtension && probeExtension(instances, inExtension, context));
  const three = ['Zoe', 'Anna', 'Mia'];
  return [
    {
      name: 'decimal',
      what: 'The trailing zero of a decimal',
      level: 'SHALL',
      source: [
        'datatypes.html#decimal',
        'Implementations SHALL preserve the precision of a decimal as it was represented.',
      ],
      probe: find(({ type }) => (type === 'decimal' ? PRECISE : undefined), { valueDecimal: PRECISE }),
      // To drop the element breaks only a SHOULD; to round it breaks a SHALL.
      expect: (path) => ({
        that: [
          {
            path: `${path === 'extension' ? `extension('${EXTENSION_URL}').value` : path}.where($this = 1.5).all(toString() = '${PRECISE.text}')`,
            says: `${path} is still written ${PRECISE.text}`,
          },
        ],
        meaning: 'a decimal lost its precision',
      }),
    },
    {
      name: 'time-zone',
      what: 'The zone of a time',
      probe: find(({ type }) => (type === 'dateTime' || type === 'instant' ? ZONED_TIME : undefined), {
        valueDateTime: ZONED_TIME,
      }),
    },
    {
      name: 'non-ascii',
      what: 'Text outside ASCII',
      probe: find(
        ({ type }, path) =>
          (type === 'string' || type === 'markdown') && !path.includes('dentifier') ? WORDS : undefined,
        { valueString: WORDS },
      ),
    },
    {
      name: 'list-order',
      what: 'The order of a list',
      probe:
        find(({ type, repeats }) => (repeats && type === 'string' ? three : undefined)) ??
        find(({ type, repeats }) =>
          repeats && (type === 'Annotation' || type === 'CodeableConcept')
            ? three.map((text) => ({ text }))
            : undefined,
        ),
    },
    {
      name: 'extension',
      what: 'An unknown extension',
      source: [
        'extensibility.html',
        'A system should not refuse a resource just for having extensions, and SHOULD return what was sent.',
      ],
      probe: probeExtension(instances, { valueString: 'Kept' }, context),
    },
    {
      name: 'primitive-extension',
      what: 'An extension on a primitive value',
      probe: probePrimitiveExtension(instances, context),
    },
  ];
}

/** Each profile's fullest instance, then each thing that storage is known to lose, in each format of the guide. */
export function* roundTripTests(context: GenerationContext): Generator<Test> {
  const { subjects, instances, expectations } = context;
  const formats = [...expectations.formats.keys()];
  const stored: Instance[] = [];
  for (const subject of subjects) {
    const instance = instances.full(subject.key) ?? instances.minimal(subject.key);
    if (!instance || !byCreation(instance.resource, expectations)) continue;
    stored.push(instance);
    for (const format of formats)
      yield describedTest('round-trip', subject.name, wholeTrip(subject, instance, format, context), context);
  }
  stored.sort((a, b) => a.assumes.length - b.assumes.length);
  for (const { name, what, level = 'SHOULD', source = AS_SENT, probe, expect } of aspectsOf(stored, context)) {
    if (!probe) continue;
    const { instance, path } = probe;
    const expected: Expectation[] = [
      ...(expect ? [expect(path)] : []),
      { sameAs: 'made', at: [path], level: 'SHOULD' },
    ];
    for (const format of formats) {
      const title = `${what} is kept in ${format.toUpperCase()} (${instance.resource.resourceType}.${path})`;
      const trip = tripOf(instance, format, expected, context);
      yield describedTest(
        'round-trip',
        'server',
        { name: `${name}-${format}`, title, level, source, ...trip },
        context,
      );
    }
  }
}
