import { applyPatch } from '../../../suites/patch.ts';
import type { StepOf } from '../../../suites/step-schema.ts';
import type { GenerationContext } from '../../context.ts';
import type { Case } from '../specimens/case.ts';
import { linksOf } from '../specimens/links.ts';
import { breakageOf, type Edit, type Specimen } from '../specimens/specimen.ts';
import { get, given, needsOf, readBack } from '../specimens/steps.ts';
import { relabelled } from '../specimens/variants.ts';
import { answered, creating, submit } from './envelope.ts';

const ALL_OR_NOTHING: Case['source'] = [
  'http.html#trules',
  'A server SHALL either accept all the actions of a transaction or reject them all.',
];

const NOT_ROLLED_BACK = 'a failed transaction was not rolled back';

/** A FHIRPath to `Type/id` in the location of a response entry, whatever comes before and after it. */
function placeOf(index: number, type: string): string {
  return `entry[${index}].response.location.replaceMatches('^(.*/)?(${type}/[^/]+)(/_history.*)?$', '$2')`;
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
      needs: [...common.needs, `${target.resourceType} search-type`, `${target.resourceType} search identifier`],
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
        {
          do: 'search',
          label: 'Try the condition',
          setup: true,
          type: target.resourceType,
          query: { identifier: '${unique:id}' },
          finds: ['target'],
          only: true,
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
    needs: ['transaction', ...needsOf(specimen, 'create', 'search-type', 'search identifier')],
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

export function* transactionCases(specimens: Specimen[], context: GenerationContext): Generator<Case> {
  yield* linkCases(specimens, context);
  const updated = specimens.find((specimen) => specimen.has('update') && specimen.edit);
  if (updated?.edit) yield rollbackOfUpdate(updated, updated.edit, context);
  const identified = specimens.find((specimen) => specimen.identifier);
  if (identified) yield rollbackOfCreate(identified, context);
  if (specimens[0]) yield validatesEntries(specimens[0], context);
}
