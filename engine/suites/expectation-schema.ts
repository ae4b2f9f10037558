import { z } from 'zod';
import { LEVELS } from '../results/result.ts';

export const nameSchema = z
  .string()
  .regex(/^[A-Za-z][\w-]*$/, 'A name starts with a letter and holds only letters, digits, "-" and "_"');

export const formatSchema = z.enum(['json', 'xml']);
export const levelSchema = z.enum(LEVELS).meta({ id: 'level' });

export const statusesSchema = z
  .array(z.union([z.int().min(100).max(599), z.enum(['2xx', '3xx', '4xx'])]))
  .min(1)
  .meta({ id: 'statuses', description: 'Any one of these HTTP statuses.' });

const names = z.array(nameSchema).optional();

const checkSchema = z
  .strictObject({
    path: z.string().min(1).describe('FHIRPath. Without "equals" it must give true.'),
    equals: z.string().optional().describe('The one value that it must give, as text.'),
    says: z.string().min(1).describe('What must hold, as a clause: "the newest version comes first".'),
  })
  .meta({ id: 'check' });

export const resultsSchema = z
  .strictObject({
    finds: names.describe('These must be among the matches, on any page.'),
    omits: names.describe('These must not be among the matches.'),
    only: z.boolean().optional().describe('Nothing but "finds" may match. Needs a query unique to the run.'),
    ordered: z.boolean().optional().describe('"finds" must come in the order given.'),
    includes: names.describe('These must be in the results beside the matches.'),
    excludes: names.describe('These must not be anywhere in the results.'),
    onlyIncludes: z.boolean().optional().describe('Nothing but "includes" may come beside the matches.'),
    total: z.int().min(0).optional().describe('Bundle.total, where the server gives one.'),
    pageSize: z.int().min(0).optional().describe('No page may hold more matches than this.'),
    each: z.array(checkSchema).optional().describe('What must hold for every match.'),
  })
  .meta({ id: 'results', description: 'What a searchset must hold. Names are of fixtures or of earlier steps.' });

const answerFields = {
  status: statusesSchema.optional(),
  resourceType: z.string().optional().describe('The type of the resource in the body.'),
  outcome: z.boolean().optional().describe('Whether the body is an OperationOutcome that reports an error.'),
  sameAs: nameSchema.optional().describe('The body has lost nothing of what was sent under this name.'),
  at: z.array(z.string()).optional().describe('With "sameAs": compare only these, such as "name.given".'),
  mustSupportOf: z.string().optional().describe('With "sameAs": only this profile\'s must-support elements count.'),
  conformsTo: z.string().optional().describe('The body is valid against this profile URL or core type name.'),
  rules: z.array(z.string()).optional().describe('With "conformsTo": the ids of the only rules to check.'),
  that: z.array(checkSchema).optional(),
  results: resultsSchema.optional(),
};

const entryExpectationSchema = z.strictObject(answerFields).meta({ id: 'entryExpectation' });

const headerExpectationSchema = z.union([
  z.boolean().describe('Whether the header is there.'),
  z.strictObject({ contains: z.string() }),
  z.strictObject({ matches: z.string().describe('A regular expression.') }),
]);

export const expectationSchema = z
  .strictObject({
    ...answerFields,
    headers: z.record(z.string(), headerExpectationSchema).optional(),
    format: formatSchema.optional().describe('The format of the body, with its FHIR media type in Content-Type.'),
    emptyBody: z.boolean().optional(),
    entries: z.array(entryExpectationSchema).optional().describe('The entries of a batch or transaction response.'),
    parts: z
      .array(z.strictObject({ path: z.string().min(1), conformsTo: z.string() }))
      .optional()
      .describe('The resources that each FHIRPath selects from the body are valid against its profile.'),
    ifStatus: statusesSchema.optional().describe('Check this expectation only when the status is one of these.'),
    ifBody: z.boolean().optional().describe('Check it only when there is, or is not, a body.'),
    level: levelSchema.optional().describe("Weaker than the test's level, for this expectation alone."),
    meaning: z
      .string()
      .optional()
      .describe('What a breach shows, with no ids or values in it: "a stale If-Match was accepted".'),
  })
  .meta({ id: 'expectation' });

export type Statuses = z.infer<typeof statusesSchema>;
export type Check = z.infer<typeof checkSchema>;
export type Results = z.infer<typeof resultsSchema>;
export type Expectation = z.infer<typeof expectationSchema>;
