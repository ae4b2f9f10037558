import { specificationUrl } from '../../fhir/versions.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { Instance } from '../context.ts';
import { byCreation, byValidation, byWriting } from '../delivery.ts';
import type { Delivery } from '../delivery.ts';
import type { Example } from '../examples/find-examples.ts';
import { instanceOf } from '../instances/synthesis.ts';
import { distinctNames } from '../subjects.ts';
import type { Workshop } from '../workshop.ts';

/** `what` names the instance in the title, such as "The example Oral-1". */
function acceptanceTest(id: string, what: string, instance: Instance, delivery: Delivery, workshop: Workshop): Test {
  const { profile, resource } = instance;
  const fixture = workshop.fixtures.add(instance);
  const common = { id, kind: 'example', level: 'SHALL', ...(profile && { profile }) } as const;
  const source = (page: string, text: string): Test['source'] => ({
    url: specificationUrl(workshop.guide.fhirVersion, page),
    text,
  });
  if (delivery.via !== 'create') {
    const isValidation = delivery.via === 'validate';
    return {
      ...common,
      title: `${what} ${isValidation ? 'passes $validate' : 'is accepted'}`,
      source: source(
        isValidation ? 'resource-operation-validate.html' : 'bundle.html',
        'A valid instance is accepted.',
      ),
      needs: delivery.needs,
      steps: [{ do: 'accept', twin: fixture, via: delivery.via, ...(isValidation && profile && { profile }) }],
    };
  }
  return {
    ...common,
    title: `${what} is stored and read back unchanged`,
    source: source('http.html#create', 'A valid instance is stored, and a read gives it back, still valid.'),
    needs: [...delivery.needs, `${resource.resourceType} read`],
    steps: [
      { do: 'create', label: 'Create it', fixture, as: 'made' },
      {
        do: 'request',
        label: 'Read it back',
        method: 'GET',
        url: '${made}',
        expect: [
          { status: [200], conformsTo: profile ?? resource.resourceType },
          { sameAs: 'made', level: 'SHOULD' },
        ],
      },
    ],
  };
}

/** Each valid example of the guide, and the smallest instance of each profile, must be taken and kept. */
export function* exampleTests(workshop: Workshop): Generator<Test> {
  const { subjects, expectations, examples, instances, selectsAll } = workshop;
  const distinct = distinctNames();

  function* testOf(example: Example, group: string): Generator<Test> {
    const root = examples.sendable(example);
    if (!root) {
      const message = `The example ${example.name} is not sent: it is not valid without the resources that it refers to.`;
      workshop.report({ severity: 'information', message, file: example.file });
      return;
    }
    const instance = instanceOf(root);
    // A Bundle from a guide writes to ids of its own choosing, so it is stored or validated but never processed.
    const delivery = byCreation(instance.resource, expectations) ?? byValidation(instance.resource);
    const isProcessable =
      ['transaction', 'batch'].includes(String(instance.resource.type)) && root.shape.type === 'Bundle';
    const id = distinct(`example/${group}/${example.name}`);
    const way = isProcessable ? byValidation(instance.resource) : delivery;
    yield acceptanceTest(id, `The example ${example.name}`, instance, way, workshop);
  }

  for (const { name, key, profile } of subjects) {
    const minimal = instances.minimal(key);
    if (minimal && profile) {
      const delivery = byWriting(minimal.resource, expectations) ?? byValidation(minimal.resource);
      yield acceptanceTest(distinct(`example/${name}/minimal`), `A minimal ${name}`, minimal, delivery, workshop);
    }
  }
  const names = new Map(subjects.map(({ key, name }) => [key, name]));
  for (const example of examples.all) {
    const type = example.resource.resourceType;
    const name = names.get(example.profile?.url ?? type);
    if (name !== undefined || (selectsAll && type !== 'Bundle')) yield* testOf(example, name ?? type);
  }
}
