import { isObject, objectsOf } from '../../fhir/json-value.ts';
import type { Expectation } from '../../suites/expectation-schema.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { GenerationContext, Instance, Subject } from '../context.ts';
import { describedTest, type Case } from './specimens/case.ts';
import { specimensOf } from './specimens/specimen.ts';
import { batchCases } from './bundle/batch-cases.ts';
import { answered, RESPONSE } from './bundle/envelope.ts';
import { transactionCases } from './bundle/transaction-cases.ts';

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
