import type { JsonObject, JsonPrimitive, JsonValue } from '../../fhir/json-value.ts';

// What goes where a profile says nothing. Names and addresses are visibly made up, since servers are shared.

export const UCUM = 'http://unitsofmeasure.org';
export const EXAMPLE_BASE = 'https://fhir-workbench.example';
const MOMENT = '2024-03-12T09:30:00+01:00';
const LATER = '2024-03-12T10:15:00+01:00';
export const NO_INFORMATION = {
  system: 'http://terminology.hl7.org/CodeSystem/v3-NullFlavor',
  code: 'UNK',
  display: 'unknown',
};

const PRIMITIVES: Record<string, JsonPrimitive> = {
  base64Binary: 'VGVzdCBkYXRh',
  boolean: true,
  canonical: `${EXAMPLE_BASE}/definition`,
  code: 'test',
  date: '2024-03-12',
  dateTime: MOMENT,
  decimal: 2.5,
  id: 'test',
  instant: MOMENT,
  integer: 1,
  integer64: '1',
  oid: 'urn:oid:2.999.1',
  positiveInt: 1,
  time: '09:30:00',
  unsignedInt: 1,
  uri: `${EXAMPLE_BASE}/test`,
  url: `${EXAMPLE_BASE}/test`,
  uuid: 'urn:uuid:${uuid:value}',
  xhtml: '<div xmlns="http://www.w3.org/1999/xhtml">Test data from FHIR Workbench</div>',
};

/** By the element's path in the core definition, for elements that their type's plain value would not suit. */
const BY_PATH: Record<string, JsonValue> = {
  'Address.city': 'Testville',
  'Address.district': 'Test district',
  'Address.line': '1 Test Street',
  'Address.postalCode': '10000',
  'Bundle.entry.fullUrl': 'urn:uuid:${uuid:entry}',
  'Bundle.entry.request.method': 'POST',
  'Bundle.entry.response.status': '200 OK',
  'Bundle.link.relation': 'self',
  'Bundle.type': 'collection',
  'Binary.contentType': 'text/plain',
  'CommunicationRequest.doNotPerform': false,
  'Extension.url': `${EXAMPLE_BASE}/StructureDefinition/note`,
  'MedicationRequest.doNotPerform': false,
  'MessageHeader.response.identifier': '${uuid:request}',
  'Meta.versionId': '1',
  'Patient.birthDate': '1984-06-21',
  'Period.end': LATER,
  'Practitioner.birthDate': '1975-02-03',
  'Questionnaire.item.enableWhen.operator': '=',
  'Questionnaire.item.linkId': 'item-${hex:6:link}',
  'Questionnaire.item.type': 'string',
  'RelatedPerson.birthDate': '1958-11-09',
  'Resource.id': '${uuid:id}',
  'Resource.language': 'en',
  'ServiceRequest.doNotPerform': false,
  'Timing.repeat.durationUnit': 'h',
  'Timing.repeat.periodUnit': 'd',
};

/** The children in `usual` are filled in unless prohibited; those in `spare` only when something needs them. */
export interface Template {
  usual: JsonObject;
  spare?: JsonObject;
}

function quantity(value: number, code: string): Template {
  return { usual: { value, unit: code, system: UCUM, code } };
}

const TEMPLATES: Record<string, Template> = {
  Address: { usual: { city: 'Testville' } },
  Age: quantity(40, 'a'),
  Annotation: { usual: { text: 'Test note' } },
  Attachment: { usual: { contentType: 'text/plain', data: 'VGVzdCBkYXRh' }, spare: { size: 9, language: 'en' } },
  ContactDetail: { usual: { name: 'Test contact' } },
  ContactPoint: { usual: { system: 'phone', value: '555-0100' }, spare: { use: 'work' } },
  Count: quantity(2, '1'),
  Distance: quantity(2, 'm'),
  Dosage: { usual: { text: 'Once a day' } },
  Duration: quantity(2, 'h'),
  Expression: { usual: { language: 'text/fhirpath', expression: 'true' } },
  HumanName: { usual: { family: 'Workbench', given: ['Test'] }, spare: { use: 'official', text: 'Test Workbench' } },
  Identifier: { usual: { system: `${EXAMPLE_BASE}/identifiers`, value: '${digits:12}' }, spare: { use: 'official' } },
  Meta: { usual: {}, spare: { source: EXAMPLE_BASE } },
  Money: { usual: { value: 12.5, currency: 'EUR' } },
  Narrative: { usual: { status: 'generated' } },
  Period: { usual: { start: MOMENT } },
  Quantity: quantity(5, 'mg'),
  Range: { usual: { low: quantity(1, 'mg').usual, high: quantity(9, 'mg').usual } },
  Ratio: { usual: { numerator: quantity(5, 'mg').usual, denominator: quantity(1, 'h').usual } },
  SampledData: { usual: { data: '1 2 3' } },
  Timing: { usual: { event: [MOMENT] } },
};

/** Codes that leave a resource in its ordinary state, so that few conditional rules and server workflows apply. */
export const ORDINARY_CODES = [
  'final',
  'completed',
  'active',
  'current',
  'finished',
  'confirmed',
  'order',
  'requested',
  'accepted',
  'recorded',
  'routine',
  'work',
  'official',
  'ok',
  'en',
];

export function plainPrimitive(type: string, name: string): JsonPrimitive {
  return Object.hasOwn(PRIMITIVES, type) ? (PRIMITIVES[type] ?? null) : `Test ${name}`;
}

export function plainValueAt(basePath: string): JsonValue | undefined {
  return Object.hasOwn(BY_PATH, basePath) ? BY_PATH[basePath] : undefined;
}

export function templateOf(type: string, known: JsonObject): Template {
  if (type === 'ContactPoint' && known.system === 'email') return { usual: { value: 'test@fhir-workbench.example' } };
  if (type === 'ContactPoint' && known.system === 'url') return { usual: { value: EXAMPLE_BASE } };
  if (type === 'Identifier' && known.system === 'urn:ietf:rfc:3986') return { usual: { value: 'urn:uuid:${uuid}' } };
  return TEMPLATES[type] ?? { usual: {} };
}

/** Two values of the type, the first before the second. */
export function orderedPair(type: string): [JsonPrimitive, JsonPrimitive] | undefined {
  if (type === 'dateTime' || type === 'instant') return [MOMENT, '2024-03-14T09:30:00+01:00'];
  if (type === 'date') return ['2024-03-12', '2024-03-14'];
  if (type === 'time') return ['09:30:00', '10:15:00'];
  return typeof PRIMITIVES[type] === 'number' ? [1, 2] : undefined;
}
