import type { WireFormat } from '../../../fhir/parsed-resource.ts';
import type { Expectation } from '../../../suites/expectation-schema.ts';
import type { StepOf } from '../../../suites/step-schema.ts';
import type { GenerationContext } from '../../context.ts';
import type { Case } from '../specimens/case.ts';
import type { Specimen } from '../specimens/specimen.ts';
import { get, given, needsOf, unless } from '../specimens/steps.ts';

/** A fullUrl may be any URI, but one that looks like a FHIR server's must agree with the id. */
function fullUrls(type: string): Expectation {
  const agrees = `fullUrl.contains('/${type}/') implies fullUrl.endsWith('/' + resource.id)`;
  const path = `entry.where(resource is ${type}).all(fullUrl.exists() and (${agrees}))`;
  return {
    that: [{ path, says: "each entry has a fullUrl that agrees with its resource's id" }],
    meaning: 'an entry has no fullUrl, or a wrong one',
  };
}

/** The CapabilityStatement is the one resource that every server has, so these need no writes. */
function formatCases(format: WireFormat): Case[] {
  const name = format.toUpperCase();
  const needs = [`format ${format}`];
  const read = get(`Ask for ${name}`, 'metadata', { status: [200], format });
  return [
    {
      name: `accept-${format}`,
      title: `The Accept header selects ${name}, labelled with FHIR's media type`,
      source: [
        'http.html#mime-type',
        'Servers SHALL support content negotiation, and SHALL use the correct media type.',
      ],
      needs,
      steps: [{ ...read, format }],
    },
    {
      name: `format-${format}`,
      title: `The _format parameter selects ${name}`,
      level: 'SHOULD',
      source: ['http.html#parameters', 'Servers SHOULD support _format, which overrides the Accept header.'],
      needs,
      steps: [{ ...read, query: { _format: format }, headers: { Accept: '*/*' } }],
    },
  ];
}

function unknownIdCases(type: string): Case[] {
  const read = (expect: Expectation[]): StepOf<'request'> =>
    get('Read an id that does not exist', `${type}/\${unique}`, expect);
  const needs = [`${type} read`];
  return [
    {
      name: 'unknown-id',
      title: 'A read of an unknown id gives 404',
      source: ['http.html#read', 'A read of an unknown resource returns 404. A server may hide that behind 403.'],
      needs,
      steps: [{ ...read(unless([404], ['2xx'], 'a read of an unknown id succeeded')), skipOn: [403] }],
    },
    {
      name: 'error-outcome',
      title: 'An error comes with an OperationOutcome',
      level: 'SHOULD',
      source: ['http.html#ops', 'On failure, servers SHOULD return a body that contains an OperationOutcome.'],
      needs,
      steps: [read([{ status: ['4xx', 403], outcome: true }])],
    },
  ];
}

function historyShape(specimen: Specimen): Case {
  const that = [
    {
      path: 'entry.exists() and entry.all(request.exists() and response.exists())',
      says: 'each entry has a request and a response',
    },
  ];
  return {
    name: 'history-entries',
    title: 'Each entry of a history says what was done',
    source: [
      'bundle.html#invs',
      'In a history, each entry SHALL have a request and a response, and a fullUrl for its resource.',
    ],
    needs: needsOf(specimen, 'create', 'history-instance'),
    steps: [
      given(specimen),
      get('Read its history', '${made}/_history', [
        { status: [200], resourceType: 'Bundle' },
        { that, meaning: 'a history entry lacks its request or response' },
        fullUrls(specimen.type),
      ]),
    ],
  };
}

function searchsetShape(specimen: Specimen): Case {
  const { type, identifier } = specimen;
  return {
    name: 'searchset-entries',
    title: 'Each entry of a searchset has its fullUrl',
    source: [
      'bundle-definitions.html#Bundle.entry.fullUrl',
      'A fullUrl must be given, and SHALL NOT disagree with the id.',
    ],
    needs: needsOf(specimen, 'create', 'search-type', identifier ? 'search identifier' : 'search _id'),
    steps: [
      given(specimen),
      {
        do: 'search',
        label: 'Search for it',
        type,
        query: identifier ?? { _id: '${made.id}' },
        finds: ['made'],
        expect: fullUrls(specimen.type),
      },
    ],
  };
}

/** The form of a server's answers, which is alike for every type. */
export function* answerCases(specimens: Specimen[], { expectations }: GenerationContext): Generator<Case> {
  for (const format of expectations.formats.keys()) yield* formatCases(format);
  const readable = [...expectations.types.values()].filter(({ interactions }) => interactions.has('read'));
  const surest = readable.find(({ interactions }) => interactions.get('read') === 'SHALL') ?? readable[0];
  if (surest) yield* unknownIdCases(surest.type);
  const historied = specimens.find((specimen) => specimen.has('history-instance'));
  if (historied) yield historyShape(historied);
  const searched = specimens.find((specimen) => specimen.has('search-type'));
  if (searched) yield searchsetShape(searched);
}
