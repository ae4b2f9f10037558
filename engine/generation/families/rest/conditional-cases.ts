import type { Query, StepOf } from '../../../suites/step-schema.ts';
import type { Case } from '../specimens/case.ts';
import type { Edit, Specimen } from '../specimens/specimen.ts';
import { given, needsOf, readBack, unless, update } from '../specimens/steps.ts';
import { READ_BEFORE, READ_DELETED } from './interaction-cases.ts';

interface Condition {
  query: Query;
  needs: string[];
  /** A condition can be relied on only once the server has indexed the resource, and if it matches nothing else. */
  check: StepOf<'search'>;
}

function conditionOf({ type, identifier }: Specimen, edit?: Edit): Condition {
  const byIdentifier = identifier && edit?.path !== 'identifier.value';
  const query = byIdentifier ? identifier : { _id: '${made.id}' };
  return {
    query,
    needs: ['search-type', ...(byIdentifier ? ['search identifier'] : [])],
    check: { do: 'search', label: 'Try the condition', setup: true, type, query, finds: ['made'], only: true },
  };
}

function conditionalCreate(specimen: Specimen): Case {
  const { query, needs, check } = conditionOf(specimen);
  const [[name, value] = []] = Object.entries(query);
  return {
    name: 'conditional-create',
    title: `A conditional create makes no second ${specimen.type}`,
    source: ['http.html#ccreate', 'With one match for If-None-Exist, the server ignores the create and returns 200.'],
    needs: needsOf(specimen, 'create', 'conditionalCreate', ...needs),
    steps: [
      given(specimen),
      check,
      {
        do: 'create',
        label: 'Create it again, unless it exists',
        fixture: 'made',
        headers: { 'If-None-Exist': `${name}=${String(value)}` },
        expect: unless([200], [201], 'If-None-Exist was ignored'),
      },
      { ...check, label: 'Search for a second one', setup: undefined, meaning: 'If-None-Exist was ignored' },
    ],
  };
}

function conditionalUpdate(specimen: Specimen, edit: Edit): Case {
  const { query, needs, check } = conditionOf(specimen, edit);
  return {
    name: 'conditional-update',
    title: `A conditional update changes the one ${specimen.type} that matches`,
    source: ['http.html#cond-update', 'With one match, the server updates the matching resource.'],
    needs: needsOf(specimen, 'create', 'read', 'update', 'conditionalUpdate', ...needs),
    steps: [
      given(specimen),
      check,
      update(edit, { label: 'Update it by a search', url: specimen.type, query, expect: { status: [200] } }),
      readBack(edit, 'after', 'a conditional update did not change the resource that matched'),
    ],
  };
}

function conditionalDelete(specimen: Specimen): Case {
  const { query, needs, check } = conditionOf(specimen);
  const expect = { status: [200, 202, 204] };
  return {
    name: 'conditional-delete',
    title: `A conditional delete removes the one ${specimen.type} that matches`,
    source: ['http.html#delete', 'With one match, the server deletes the matching resource.'],
    needs: needsOf(specimen, 'create', 'read', 'delete', 'conditionalDelete', ...needs),
    steps: [
      given(specimen),
      READ_BEFORE,
      check,
      {
        do: 'request',
        label: 'Delete it by a search',
        method: 'DELETE',
        url: specimen.type,
        query,
        expect,
        stopOn: [202],
      },
      READ_DELETED,
    ],
  };
}

function staleUpdate(specimen: Specimen, edit: Edit): Case {
  const headers = { 'If-Match': '${made.etag}' };
  return {
    name: 'if-match',
    title: `An update of a ${specimen.type} with a stale If-Match is refused`,
    source: ['http.html#concurrency', 'If the version in If-Match is not the current one, the server does not update.'],
    needs: needsOf(specimen, 'create', 'update', 'versioned-update'),
    steps: [
      given(specimen),
      update(edit, { label: 'Update the current version', headers, expect: { status: [200] } }),
      update(edit, {
        label: 'Update the first version again',
        headers,
        patch: undefined,
        expect: unless([409, 412], ['2xx'], 'a stale If-Match was accepted'),
      }),
    ],
  };
}

export function* conditionalCases(specimen: Specimen): Generator<Case> {
  const { edit } = specimen;
  if (specimen.has('create')) yield conditionalCreate(specimen);
  if (edit && specimen.has('update')) yield* [conditionalUpdate(specimen, edit), staleUpdate(specimen, edit)];
  if (specimen.has('delete')) yield conditionalDelete(specimen);
}
