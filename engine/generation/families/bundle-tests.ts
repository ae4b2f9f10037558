import { isObject, objectsOf, type JsonObject, type Resource } from '../../fhir/json-value.ts';
import type { Expectation } from '../../suites/expectation-schema.ts';
import { applyPatch } from '../../suites/patch.ts';
import type { StepOf } from '../../suites/step-schema.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { GenerationContext, Instance, Subject } from '../context.ts';
import { linksOf } from './specimens/links.ts';
import { describedTest, type Case } from './specimens/case.ts';
import { breakageOf, specimensOf, type Edit, type Specimen } from './specimens/specimen.ts';
import { relabelled } from './specimens/variants.ts';
import { get, given, needsOf, readBack, unless } from './specimens/steps.ts';

type Kind = 'batch' | 'transaction';

const RESPONSE: Case['source'] = [
  'http.html#transaction-response',
  'The response SHALL have one entry for each request, in the same order.',
];
const ALL_OR_NOTHING: Case['source'] = [
  'http.html#trules',
  'A server SHALL either accept all the actions of a transaction or reject them all.',
];
const NOT_ROLLED_BACK = 'a failed transaction was not rolled back';

function submit(
  type: Kind,
  entry: JsonObject[],
  expect: Expectation[],
  more: Partial<StepOf<'request'>> = {},
): StepOf<'request'> {
  return {
    do: 'request',
    label: `Post the ${type}`,
    method: 'POST',
    url: '',
    resource: { resourceType: 'Bundle', type, entry },
    expect,
    ...more,
  };
}

function answered(type: Kind): Expectation {
  return {
    status: [200],
    resourceType: 'Bundle',
    that: [{ path: 'type', equals: `${type}-response`, says: `the Bundle is a ${type}-response` }],
  };
}

const reading = (url: string): JsonObject => ({ request: { method: 'GET', url } });

function creating(resource: Resource, label: string): JsonObject {
  return { fullUrl: `urn:uuid:\${uuid:${label}}`, resource, request: { method: 'POST', url: resource.resourceType } };
}

/** A FHIRPath to `Type/id` in the location of a response entry, whatever comes before and after it. */
function placeOf(index: number, type: string): string {
  return `entry[${index}].response.location.replaceMatches('^(.*/)?(${type}/[^/]+)(/_history.*)?$', '$2')`;
}

function batchOrder(specimen: Specimen): Case {
  const entries = ['first', 'second'].map((name) => ({
    that: [{ path: 'id', equals: `\${${name}.id}`, says: `the ${name} resource is there` }],
  }));
  return {
    name: 'order',
    title: 'A batch is answered in the order of its entries',
    source: RESPONSE,
    needs: ['batch', ...needsOf(specimen, 'create', 'read')],
    steps: [
      given(specimen, 'first'),
      given(specimen, 'second'),
      submit(
        'batch',
        [reading('${first}'), reading('${second}')],
        [
          answered('batch'),
          { entries, meaning: 'the entries of a batch response are not in the order of the requests' },
        ],
      ),
    ],
  };
}

function batchIndependence(name: string, specimen: Specimen, entry: JsonObject, interaction: string): Case {
  const entries: Expectation['entries'] = [{ status: ['4xx'] }, { status: ['2xx'] }];
  return {
    name,
    title: `A failed entry of a batch does not stop a ${interaction.replace('-type', '')}`,
    source: [
      'http.html#brules',
      'A batch that was processed gives 200, whatever became of its entries, each of which has its own status.',
    ],
    needs: ['batch', ...needsOf(specimen, interaction)],
    steps: [
      ...(interaction === 'create' ? [given(specimen)] : []),
      submit(
        'batch',
        [reading(`${specimen.type}/\${unique:absent}`), entry],
        [...unless([200], ['4xx'], 'one failed entry failed the whole batch'), { entries }],
      ),
    ],
  };
}

function* linkCases(specimens: Specimen[], context: GenerationContext): Generator<Case> {
  for (const specimen of specimens) {
    const [link] = linksOf(specimen.instance, context);
    if (!link) continue;
    const { type, instance } = specimen;
    const target = relabelled(link.target.resource, 'target');
    const common = {
      needs: ['transaction', ...needsOf(specimen, 'create', 'read'), `${target.resourceType} create`],
      assumes: [...instance.assumes, ...link.target.assumes],
    };
    const readSource = (meaning: string): StepOf<'request'> => {
      const that = [
        {
          path: `${link.name}.reference.exists(contains('\${target}'))`,
          says: `${link.name} refers to the stored ${target.resourceType}`,
        },
      ];
      return get(`Read the ${type}`, '${source}', [{ status: [200] }, { that, meaning }]);
    };
    // The source comes first: the outcome must not depend on the order.
    const entry = [creating(link.pointedAt('urn:uuid:${uuid:target}').resource, 'source'), creating(target, 'target')];
    const entries = entry.map(() => ({ status: [201] }));
    const save = { source: placeOf(0, type), target: placeOf(1, target.resourceType) };
    yield {
      ...common,
      name: 'references',
      title: 'A transaction points references between its entries at the new ids',
      source: [
        'http.html#trules',
        'When a server assigns an id, it SHALL update each reference to that resource in the Bundle.',
      ],
      steps: [
        submit('transaction', entry, [{ ...answered('transaction'), entries }], { save }),
        readSource('a transaction left a urn:uuid reference unresolved'),
      ],
    };

    const identified = context.instances.withValues(link.target, { 'identifier.value': '${unique:id}' });
    if (!identified) return;
    const conditional = relabelled(link.pointedAt('pending').resource, 'source');
    const source = link.pointedAt(`${target.resourceType}?identifier=\${unique:id}`, {
      ...instance,
      resource: conditional,
    }).resource;
    yield {
      ...common,
      needs: [...common.needs, `${target.resourceType} search identifier`],
      name: 'conditional-reference',
      title: 'A transaction resolves a conditional reference',
      source: ['http.html#trules', 'Servers SHALL replace a search URI with a reference to its single match.'],
      steps: [
        {
          do: 'create',
          label: 'Create the target',
          setup: true,
          fixture: context.fixtures.add(identified),
          as: 'target',
        },
        submit('transaction', [creating(source, 'source')], [answered('transaction')], {
          save: { source: save.source },
        }),
        readSource('a transaction left a conditional reference unresolved'),
      ],
    };
    return;
  }
}

const MUST_FAIL = { label: 'Post a transaction whose last entry must fail', setup: true };

function rollbackOfUpdate(specimen: Specimen, edit: Edit, context: GenerationContext): Case {
  const { resource } = specimen.instance;
  const changed = { ...applyPatch(resource, edit.patch), id: '${made.id}' };
  // Invalid and stale at once, so that it fails on a server that checks either.
  const broken = {
    ...applyPatch(relabelled(resource, 'other'), breakageOf(specimen, context).patch),
    id: '${other.id}',
  };
  const entry = [
    { fullUrl: '${made.url}', resource: changed, request: { method: 'PUT', url: '${made}' } },
    {
      fullUrl: '${other.url}',
      resource: broken,
      request: { method: 'PUT', url: '${other}', ifMatch: 'W/"${unique:stale}"' },
    },
  ];
  return {
    name: 'rollback-update',
    title: 'A failed transaction leaves a resource as it was',
    source: ALL_OR_NOTHING,
    needs: ['transaction', ...needsOf(specimen, 'create', 'update', 'read')],
    steps: [
      given(specimen),
      given(specimen, 'other'),
      submit('transaction', entry, [{ status: ['4xx', 500] }], MUST_FAIL),
      readBack(edit, 'before', NOT_ROLLED_BACK),
    ],
  };
}

function rollbackOfCreate(specimen: Specimen, context: GenerationContext): Case {
  const { type, instance } = specimen;
  const broken = applyPatch(relabelled(instance.resource, 'broken'), breakageOf(specimen, context).patch);
  const entry = [creating(relabelled(instance.resource, 'valid'), 'valid'), creating(broken, 'broken')];
  const search = { do: 'search', type, only: true } as const;
  return {
    name: 'rollback-create',
    title: 'A failed transaction creates nothing',
    // Only a server that refuses invalid data can be made to fail this transaction.
    level: context.rejectionLevel,
    source: ALL_OR_NOTHING,
    needs: ['transaction', ...needsOf(specimen, 'create', 'search identifier')],
    steps: [
      given(specimen),
      {
        ...search,
        label: 'Check that a search finds what exists',
        setup: true,
        query: { identifier: '${unique:id}' },
        finds: ['made'],
      },
      submit('transaction', entry, [{ status: ['4xx', 500] }], MUST_FAIL),
      {
        ...search,
        label: 'Search for its first entry',
        query: { identifier: '${unique:id:valid}' },
        meaning: NOT_ROLLED_BACK,
      },
    ],
  };
}

function validatesEntries(specimen: Specimen, context: GenerationContext): Case {
  return {
    name: 'validates',
    title: 'A transaction with an invalid resource is refused',
    level: context.rejectionLevel,
    source: ['http.html#transaction', 'Each entry is subject to the same checks as the interaction on its own.'],
    needs: ['transaction', ...needsOf(specimen, 'create')],
    steps: [{ do: 'reject', twin: specimen.fixture, via: 'transaction', ...breakageOf(specimen, context) }],
  };
}

function* batchCases(specimens: Specimen[]): Generator<Case> {
  const [first] = specimens;
  if (first) yield batchOrder(first);
  const searched = specimens.find((specimen) => specimen.has('search-type'));
  if (searched)
    yield batchIndependence('independent-search', searched, reading(`${searched.type}?_id=\${unique}`), 'search-type');
  const created = specimens.find((specimen) => specimen.has('create'));
  if (created)
    yield batchIndependence(
      'independent-create',
      created,
      creating(relabelled(created.instance.resource, 'entry'), 'entry'),
      'create',
    );
}

function* transactionCases(specimens: Specimen[], context: GenerationContext): Generator<Case> {
  yield* linkCases(specimens, context);
  const updated = specimens.find((specimen) => specimen.has('update') && specimen.edit);
  if (updated?.edit) yield rollbackOfUpdate(updated, updated.edit, context);
  const identified = specimens.find((specimen) => specimen.identifier);
  if (identified) yield rollbackOfCreate(identified, context);
  if (specimens[0]) yield validatesEntries(specimens[0], context);
}

function profileCase(
  { name, profile }: Subject,
  label: string,
  instance: Instance,
  context: GenerationContext,
): Case[] {
  const { type, entry } = instance.resource;
  if (type !== 'batch' && type !== 'transaction') return [];
  // The entries of a batch may fail: those of a made-up instance ask for nothing in particular.
  const status: Expectation['status'] = type === 'batch' ? ['2xx', '3xx', '4xx'] : ['2xx'];
  const expect = { ...answered(type), conformsTo: 'Bundle', entries: objectsOf(entry).map(() => ({ status })) };
  return [
    {
      name: label,
      title: `The ${label.replace('-', ' ')} ${name} is answered entry for entry`,
      source: RESPONSE,
      profile: profile?.url,
      needs: [type],
      steps: [
        {
          do: 'request',
          label: `Post the ${type}`,
          method: 'POST',
          url: '',
          fixture: context.fixtures.add(instance),
          expect,
        },
      ],
    },
  ];
}

/** A guide's example may write to ids of its own choosing, so it is sent only if it does no more than read. */
function onlyReads({ resource }: Instance): boolean {
  return objectsOf(resource.entry).every(({ request }) => isObject(request) && request.method === 'GET');
}

export function* bundleTests(context: GenerationContext): Generator<Test> {
  const { expectations, subjects, instances } = context;
  const specimens = specimensOf(context);
  const tests = (subject: string, cases: Iterable<Case>): Test[] =>
    [...cases].map((each) => describedTest('bundle', subject, each, context));
  if (expectations.interactions.has('batch')) yield* tests('batch', batchCases(specimens));
  if (expectations.interactions.has('transaction')) yield* tests('transaction', transactionCases(specimens, context));
  for (const subject of subjects.filter(({ type }) => type === 'Bundle')) {
    const full = instances.full(subject.key) ?? instances.minimal(subject.key);
    if (full) yield* tests(subject.name, profileCase(subject, 'full', full, context));
    for (const [index, example] of instances.examples(subject.key).filter(onlyReads).entries()) {
      yield* tests(subject.name, profileCase(subject, `example-${index + 1}`, example, context));
    }
  }
}
