import { z } from 'zod';
import { isResource, type JsonValue, type Resource } from '../fhir/json-value.ts';
import { expectationSchema, formatSchema, nameSchema, resultsSchema, statusesSchema } from './expectation-schema.ts';

// These two pass values through untouched, so that decimals keep their precision.
const jsonSchema = z.custom<JsonValue>((value) => value !== undefined, 'Expected a JSON value');
export const resourceSchema = z
  .custom<Resource>(isResource, 'Expected a FHIR resource, with a resourceType')
  .meta({ id: 'resource', type: 'object', required: ['resourceType'] });

const pointer = z.string().regex(/^\//, 'A JSON Pointer starts with "/"');
const patchSchema = z
  .array(
    z.discriminatedUnion('op', [
      z.strictObject({ op: z.enum(['add', 'replace']), path: pointer, value: jsonSchema }),
      z.strictObject({ op: z.literal('remove'), path: pointer }),
    ]),
  )
  .meta({ id: 'patch', description: 'JSON Patch: add, replace and remove.' });

export const featureSchema = z
  .string()
  .regex(
    /^([A-Z]\w*|([A-Z]\w* )?([a-z][\w-]*|\$\S+|(search|include|revinclude|profile|format|patch-format) \S+))$/,
    'Expected a feature such as "Patient read", "Patient search name", "Patient $validate" or "transaction"',
  )
  .meta({ id: 'feature', description: 'Something that a CapabilityStatement can offer.' });

const querySchema = z
  .record(z.string(), z.union([z.string(), z.array(z.string())]))
  .meta({ id: 'query', description: 'Parameters, not yet URL-encoded. A list repeats the parameter.' });

const common = {
  label: z.string().optional().describe('What the step is for.'),
  setup: z.boolean().optional().describe('A prerequisite: if it goes wrong, the test is inconclusive.'),
};

const exchangeFields = {
  headers: z.record(z.string(), z.string()).optional(),
  format: formatSchema.optional().describe('The format to send and to ask for. By default, one the server offers.'),
  expect: z.union([expectationSchema, z.array(expectationSchema)]).optional(),
  skipOn: statusesSchema.optional().describe('Statuses by which a server may say that it does not offer this.'),
  stopOn: statusesSchema.optional().describe('Statuses after which the later steps do not apply.'),
  save: z.record(nameSchema, z.string()).optional().describe('Names for the values of FHIRPaths on the body.'),
};

const bodyFields = {
  fixture: nameSchema.optional().describe("Send a fresh copy of this fixture, or what an earlier step's name holds."),
  resource: resourceSchema.optional(),
  patch: patchSchema.optional().describe('Applied to the fixture before it is sent.'),
  as: nameSchema.optional().describe('A name for the resource that this step writes or reads.'),
};

const createSchema = z
  .strictObject({ do: z.literal('create'), ...common, ...bodyFields, ...exchangeFields })
  .describe('Creates a resource that belongs to this test alone. Expects 201 unless told otherwise.');

const requestSchema = z
  .strictObject({
    do: z.literal('request'),
    ...common,
    method: z.enum(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']),
    url: z.string().describe('Relative to the base URL; empty for the base itself.'),
    query: querySchema.optional(),
    ...bodyFields,
    text: z.string().optional().describe('A body sent as it stands; give its Content-Type in "headers".'),
    ...exchangeFields,
  })
  .describe('Any HTTP request. Expects 2xx unless told otherwise.');

const searchSchema = z
  .strictObject({
    do: z.literal('search'),
    ...common,
    type: z.string().min(1).describe('The resource type, or a compartment such as "${patient}/Observation".'),
    query: querySchema,
    method: z.enum(['GET', 'POST']).optional(),
    urlQuery: querySchema.optional().describe('With POST: parameters that go in the URL, while "query" is the body.'),
    ...resultsSchema.shape,
    meaning: expectationSchema.shape.meaning,
    ...exchangeFields,
  })
  .describe('Searches and follows the next links. "expect" applies to the first page.');

const offerFields = {
  twin: nameSchema.describe('The valid fixture. It is sent first, once in a run, by the same route.'),
  twinPatch: patchSchema.optional().describe('Makes the valid twin from the fixture.'),
  via: z
    .enum(['create', 'validate', 'update', 'transaction', 'submit'])
    .optional()
    .describe('By default "create". "submit" posts a Bundle to the base, or a message to $process-message.'),
  profile: z.string().optional().describe('The profile to name in $validate.'),
  format: formatSchema.optional(),
};

const change = z.string().min(1).describe('What is different, as a noun phrase: "a Patient with no name".');

const rejectSchema = z
  .strictObject({ do: z.literal('reject'), ...common, ...offerFields, patch: patchSchema, change })
  .describe('The server must accept the twin and refuse the patched twin.');

const acceptSchema = z
  .strictObject({
    do: z.literal('accept'),
    ...common,
    ...offerFields,
    patch: patchSchema.optional(),
    change: change.optional(),
  })
  .describe('The server must accept the twin; or, given a patch, the patched twin if it accepted the twin.');

const claimSchema = z
  .strictObject({ do: z.literal('claim'), ...common, features: z.array(featureSchema).min(1) })
  .describe("The server's CapabilityStatement must offer these.");

const surveySchema = z
  .strictObject({
    do: z.literal('survey'),
    ...common,
    type: z.string().min(1),
    profile: z.string().optional(),
    check: z.enum(['valid', 'must-support', 'read', 'references', 'search']),
    parameter: z.string().optional().describe('For "search": the parameter to try with a value found in the data.'),
  })
  .describe('Examines data that is already on the server, found from the patients or searches given to the run.');

export const stepSchema = z
  .discriminatedUnion('do', [
    createSchema,
    requestSchema,
    searchSchema,
    rejectSchema,
    acceptSchema,
    claimSchema,
    surveySchema,
  ])
  .meta({ id: 'step' });

export type Patch = z.infer<typeof patchSchema>;
export type Query = z.infer<typeof querySchema>;
export type Step = z.infer<typeof stepSchema>;
export type StepOf<Action extends Step['do']> = Extract<Step, { do: Action }>;
