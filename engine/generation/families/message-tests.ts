import { isObject, isResource, objectsOf, type JsonObject } from '../../fhir/json-value.ts';
import type { Expectation } from '../../suites/expectation-schema.ts';
import type { Patch } from '../../suites/step-schema.ts';
import type { Test } from '../../suites/suite-schema.ts';
import type { GenerationContext, Instance } from '../context.ts';
import { linksOf } from './specimens/links.ts';
import { describedTest, type Case } from './specimens/case.ts';
import { isValid, patched, relabelled } from './specimens/variants.ts';

const PAGE = 'messageheader-operation-process-message.html';
const HEADER_ID = '${uuid:header}';
const MESSAGE_ID = 'urn:uuid:${uuid:message}';

function isRequest({ resource }: Instance): boolean {
  const header = objectsOf(resource.entry)[0]?.resource;
  return (
    resource.type === 'message' && isResource(header) && header.resourceType === 'MessageHeader' && !header.response
  );
}

/** A message holds what its header points to. */
function messageAround(header: Instance, context: GenerationContext): Instance {
  const entry: JsonObject[] = [];
  const assumes = [...header.assumes];
  let linked = header;
  for (const [index, link] of linksOf(header, context).entries()) {
    const fullUrl = `urn:uuid:\${uuid:entry${index}}`;
    linked = link.pointedAt(fullUrl, linked);
    entry.push({ fullUrl, resource: relabelled(link.target.resource, `entry${index}`) });
    assumes.push(...link.target.assumes);
  }
  entry.unshift({ fullUrl: `urn:uuid:${HEADER_ID}`, resource: linked.resource });
  return { resource: { resourceType: 'Bundle', type: 'message', timestamp: '${now}', entry }, assumes };
}

/** A receiver may answer a message whose ids it has seen with its earlier reply, so each one sent has new ids. */
function withFreshIds(message: Instance, context: GenerationContext): Instance | undefined {
  const { entry, identifier } = message.resource;
  const fullUrl = String(objectsOf(entry)[0]?.fullUrl ?? '');
  const base = /^https?:.*\/MessageHeader\//.exec(fullUrl)?.[0] ?? 'urn:uuid:';
  const ids: Patch = [
    { op: 'add', path: '/id', value: '${uuid:bundle}' },
    { op: 'add', path: '/entry/0/fullUrl', value: base + HEADER_ID },
    { op: 'add', path: '/entry/0/resource/id', value: HEADER_ID },
  ];
  if (context.guide.fhirVersion === '5.0' && !isObject(identifier)) {
    ids.push({ op: 'add', path: '/identifier', value: { system: 'urn:ietf:rfc:3986', value: MESSAGE_ID } });
  }
  return [patched(message, ids), message].find((each) => isValid(each, context));
}

/** R4 names the header that a reply answers; R5 names the Bundle. */
function linkOf({ resource }: Instance, { guide }: GenerationContext): Expectation[] {
  const isR5 = guide.fhirVersion === '5.0';
  const owner = isR5 ? resource.identifier : objectsOf(resource.entry)[0]?.resource;
  const equals = isObject(owner) ? owner[isR5 ? 'value' : 'id'] : undefined;
  if (typeof equals !== 'string') return [];
  const path = `entry.first().resource.response.identifier${isR5 ? '.value' : ''}`;
  const that = [{ path, equals, says: 'the reply names the message that it answers' }];
  return [{ ifStatus: [200], ifBody: true, that, meaning: 'the reply to a message does not name it' }];
}

function exchange(name: string, what: string, message: Instance, context: GenerationContext): Case {
  const that = [
    { path: 'type', equals: 'message', says: 'the reply is a message' },
    { path: 'entry.first().resource is MessageHeader', says: 'the reply starts with a MessageHeader' },
  ];
  const expect: Expectation[] = [
    { status: [200, 202, 204] },
    { ifStatus: [200], ifBody: true, resourceType: 'Bundle', conformsTo: 'Bundle', that },
    ...linkOf(message, context),
  ];
  return {
    name,
    title: `${what} gets a valid reply`,
    source: [PAGE, 'A message is answered with 200, 202 or 204. A reply is a message that names the one it answers.'],
    needs: ['$process-message'],
    steps: [
      {
        do: 'request',
        label: 'Send the message',
        method: 'POST',
        url: '$process-message',
        fixture: context.fixtures.add(message),
        expect,
      },
    ],
  };
}

function notAMessage(message: Instance, context: GenerationContext): Case {
  const patch: Patch = [{ op: 'replace', path: '/type', value: 'collection' }];
  return {
    name: 'not-a-message',
    title: '$process-message refuses a Bundle that is not a message',
    level: context.rejectionLevel,
    source: [PAGE, 'The content is a Bundle of type message whose first resource is a MessageHeader.'],
    needs: ['$process-message'],
    steps: [
      {
        do: 'reject',
        twin: context.fixtures.add(message),
        via: 'submit',
        patch,
        change: 'a Bundle of type collection',
      },
    ],
  };
}

/** A message for each profile of a message or of its header, and each example of one. */
export function* messageTests(context: GenerationContext): Generator<Test> {
  const { subjects, instances } = context;
  let first: Instance | undefined;
  for (const { name, type, key, profile } of subjects) {
    if (type !== 'MessageHeader' && type !== 'Bundle') continue;
    const minimal = instances.minimal(key);
    const candidates = [
      ...(minimal ? [{ label: 'minimal', instance: minimal }] : []),
      ...instances.examples(key).map((instance, index) => ({ label: `example-${index + 1}`, instance })),
    ];
    for (const { label, instance } of candidates) {
      const whole = type === 'Bundle' ? instance : messageAround(instance, context);
      const message = isRequest(whole) ? withFreshIds(whole, context) : undefined;
      if (!message) continue;
      first ??= message;
      const what = `A message with the ${label.replace('-', ' ')} ${name}`;
      yield describedTest(
        'message',
        name,
        { ...exchange(label, what, message, context), profile: profile?.url },
        context,
      );
    }
  }
  if (first) yield describedTest('message', 'server', notAMessage(first, context), context);
}
