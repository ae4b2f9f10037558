import type { GenerationContext } from '../../context.ts';
import type { Case } from '../specimens/case.ts';
import { breakageOf, type Edit, type Specimen } from '../specimens/specimen.ts';
import { get, given, needsOf, unless, update } from '../specimens/steps.ts';

function ignoresId(specimen: Specimen): Case {
  const that = [{ path: "id != '${unique:offered}'", says: 'the server chose the id' }];
  return {
    name: 'create-ignores-id',
    title: 'A create ignores the id in its body',
    source: ['http.html#create', 'If the resource in a create has an id, the server SHALL ignore it.'],
    needs: needsOf(specimen, 'create', 'read'),
    steps: [
      {
        ...given(specimen),
        setup: undefined,
        label: 'Create one that has an id',
        patch: [{ op: 'add', path: '/id', value: '${unique:offered}' }],
        expect: { status: ['2xx'] },
      },
      get('Read it', '${made}', [{ status: [200] }, { that, meaning: "a create kept the client's id" }]),
    ],
  };
}

function refusesBodies(specimen: Specimen): Case[] {
  const { type } = specimen;
  const post = { do: 'request', method: 'POST', url: type } as const;
  const expect = (meaning: string): ReturnType<typeof unless> => unless([400, 422], ['2xx', 500], meaning);
  const source: Case['source'] = ['http.html#create', 'A body that cannot be parsed or is not valid FHIR gives 400.'];
  const other =
    type === 'Basic' ? { resourceType: 'Patient' } : { resourceType: 'Basic', code: { text: 'Another type' } };
  const needs = needsOf(specimen, 'create');
  return [
    {
      name: 'malformed-body',
      title: 'A create whose body is cut short is refused',
      source,
      needs: [...needs, 'format json'],
      steps: [
        given(specimen),
        {
          ...post,
          label: 'Send half a resource',
          format: 'json',
          text: `{"resourceType":"${type}",`,
          expect: expect('malformed input is not answered with 400'),
        },
      ],
    },
    {
      name: 'wrong-type',
      title: 'A create whose body is of another type than its URL is refused',
      source,
      needs,
      steps: [
        given(specimen),
        {
          ...post,
          label: `Send a ${other.resourceType}`,
          resource: other,
          expect: expect('a body of the wrong type is not answered with 400'),
        },
      ],
    },
  ];
}

function prefersMinimal(specimen: Specimen): Case {
  const expect = { status: ['2xx' as const], emptyBody: true };
  return {
    name: 'prefer-minimal',
    title: 'A create with "Prefer: return=minimal" gets no body',
    level: 'SHOULD',
    source: ['http.html#ops', 'Servers SHOULD honour the Prefer header.'],
    needs: needsOf(specimen, 'create'),
    steps: [
      { do: 'create', label: 'Create it', fixture: specimen.fixture, headers: { Prefer: 'return=minimal' }, expect },
    ],
  };
}

function versionHeaders(specimen: Specimen): Case {
  const headers = { ETag: { contains: '"${made.versionId}"' }, 'Last-Modified': true };
  return {
    name: 'version-headers',
    title: 'A read gives ETag and Last-Modified',
    level: 'SHOULD',
    source: ['http.html#read', 'Servers SHOULD return an ETag with the version id, and a Last-Modified header.'],
    needs: needsOf(specimen, 'create', 'read', 'versioned'),
    steps: [given(specimen), get('Read it', '${made}', { status: [200], headers })],
  };
}

function newVersion(specimen: Specimen, edit: Edit): Case {
  const that = [
    { path: "meta.versionId != '${made.versionId}'", says: 'the version id is a new one' },
    { path: 'meta.lastUpdated.exists()', says: 'meta.lastUpdated is set' },
  ];
  return {
    name: 'new-version',
    title: 'An update gives a resource a new version id',
    source: ['http.html#update', 'A server that supports versions SHALL set new values in versionId and lastUpdated.'],
    needs: needsOf(specimen, 'create', 'update', 'read', 'versioned'),
    steps: [
      given(specimen),
      update(edit, { setup: true }),
      get('Read it back', '${made}', [{ status: [200] }, { that, meaning: 'an update did not make a new version' }]),
    ],
  };
}

function refusesIds(specimen: Specimen, edit: Edit): Case[] {
  const common = {
    source: ['http.html#update', 'If the id is absent or differs from that in the URL, the server SHALL answer 400.'],
    needs: needsOf(specimen, 'create', 'update'),
  } satisfies Partial<Case>;
  const steps = (label: string, patch: Edit['patch'], meaning: string): Case['steps'] => [
    given(specimen),
    update(edit, { label: 'Update it with its own id', setup: true }),
    update(edit, { label, patch, expect: unless([400], ['2xx'], meaning) }),
  ];
  return [
    {
      ...common,
      name: 'update-other-id',
      title: 'An update whose body has another id is refused',
      steps: steps(
        'Update it with another id',
        [{ op: 'replace', path: '/id', value: '${unique:other}' }],
        'an update whose body has another id was accepted',
      ),
    },
    {
      ...common,
      name: 'update-no-id',
      title: 'An update whose body has no id is refused',
      steps: steps(
        'Update it with no id',
        [{ op: 'remove', path: '/id' }],
        'an update whose body has no id was accepted',
      ),
    },
  ];
}

function updateAsCreate(specimen: Specimen, { expectations }: GenerationContext): Case {
  const { type, fixture } = specimen;
  const isDemanded = expectations.types.get(type)?.entry.updateCreate === true;
  return {
    name: 'update-as-create',
    title: 'An update that creates a resource gives 201',
    source: ['http.html#upsert', 'A server may let clients choose ids. If an update creates, it SHALL answer 201.'],
    needs: needsOf(specimen, 'update', 'read', ...(isDemanded ? ['updateCreate'] : [])),
    steps: [
      {
        do: 'request',
        label: 'Update an id that does not exist',
        method: 'PUT',
        url: `${type}/\${unique:new}`,
        fixture,
        expect: unless([201], [200], 'an update that created a resource was not answered with 201'),
        ...(!isDemanded && { skipOn: [400, 403, 404, 405, 409, 412, 422] }),
      },
      get('Read it', `${type}/\${unique:new}`, { status: [200], meaning: 'an update that creates stored nothing' }),
    ],
  };
}

function validatesUpdate(specimen: Specimen, context: GenerationContext): Case {
  return {
    name: 'update-validates',
    title: 'An update with an invalid resource is refused',
    level: context.rejectionLevel,
    source: [
      'http.html#update',
      'A resource that fails validation is refused with 400 or 422, on update as on create.',
    ],
    needs: needsOf(specimen, 'create', 'update'),
    steps: [{ do: 'reject', twin: specimen.fixture, via: 'update', ...breakageOf(specimen, context) }],
  };
}

/** What a server does alike for every type, tried on one. */
export function* writeCases(specimens: Specimen[], context: GenerationContext): Generator<Case> {
  const created = specimens.find((specimen) => specimen.has('create'));
  if (created) yield* [ignoresId(created), ...refusesBodies(created), prefersMinimal(created), versionHeaders(created)];
  const updated = specimens.find((specimen) => specimen.has('update') && specimen.edit);
  if (!updated?.edit) return;
  yield newVersion(updated, updated.edit);
  yield* refusesIds(updated, updated.edit);
  yield updateAsCreate(updated, context);
  yield validatesUpdate(updated, context);
}
