import { z } from 'zod';
import { FHIR_VERSIONS } from '../fhir/versions.ts';
import { TEST_KINDS } from '../results/result.ts';
import { levelSchema, nameSchema } from './expectation-schema.ts';
import { featureSchema, resourceSchema, stepSchema } from './step-schema.ts';

export const SUITE_FORMAT = 1;

const assumesSchema = z
  .array(z.string())
  .optional()
  .describe('What had to be guessed to make the data. If a server refuses it, the test is inconclusive.');

export const fixtureSchema = z
  .strictObject({
    name: nameSchema,
    description: z.string().optional(),
    resource: resourceSchema.optional().describe('Created once in a run, when first needed, and never changed.'),
    find: z.string().optional().describe('In place of "resource": a search for a resource that is already there.'),
    uses: z.array(nameSchema).optional().describe('Fixtures to create first, besides those its placeholders name.'),
    assumes: assumesSchema,
  })
  .meta({ id: 'fixture' });

export const testSchema = z
  .strictObject({
    id: z.string().min(1).describe('Stable: results and trends hang on it. By custom "<kind>/<subject>/<case>".'),
    title: z.string().min(1),
    kind: z.enum(TEST_KINDS),
    level: levelSchema,
    profile: z.string().optional().describe('The canonical URL of the profile under test.'),
    source: z.strictObject({
      rule: z.string().optional(),
      url: z.string().optional(),
      text: z.string().optional(),
      expression: z.string().optional(),
    }),
    needs: z
      .array(featureSchema)
      .optional()
      .describe('The test is skipped if the server does not offer one of these and the guide does not require it.'),
    uses: z.array(nameSchema).optional().describe('Fixtures to create first, besides those its steps name.'),
    assumes: assumesSchema,
    steps: z.array(stepSchema).min(1),
  })
  .meta({ id: 'test' });

export const testFileSchema = z.strictObject({
  $schema: z.string().optional(),
  fixtures: z.array(fixtureSchema).optional(),
  tests: z.array(testSchema).optional(),
});

const ruleFields = { rule: z.string(), profile: z.string(), description: z.string() };
const ruleCoverageSchema = z.discriminatedUnion('status', [
  z.strictObject({ ...ruleFields, status: z.literal('covered'), tests: z.array(z.string()).min(1) }),
  z.strictObject({ ...ruleFields, status: z.literal('untestable'), reason: z.string() }),
  z.strictObject({ ...ruleFields, status: z.literal('missed'), reason: z.string().optional() }),
]);

const guideFaultSchema = z.strictObject({
  severity: z.enum(['error', 'warning', 'information']),
  message: z.string(),
  file: z.string().optional(),
  rule: z.string().optional(),
});

export const manifestSchema = z.strictObject({
  $schema: z.string().optional(),
  format: z.literal(SUITE_FORMAT),
  name: z.string().min(1),
  title: z.string().optional(),
  guide: z.strictObject({
    sources: z
      .array(z.string())
      .describe('Bundled names, "id#version", or paths from this folder that start with "./" or "../".'),
    name: z.string(),
    version: z.string().optional(),
    hash: z.string().optional(),
    fhirVersion: z.enum(FHIR_VERSIONS),
  }),
  options: z.strictObject({
    rejectionLevel: z.enum(['SHALL', 'SHOULD']),
    profiles: z.array(z.string()).optional().describe('Tests were generated for these profiles alone.'),
    kinds: z.array(z.enum(TEST_KINDS)).optional().describe('Only these kinds of test were generated.'),
    capabilityStatement: z.string().optional().describe("The one chosen among the guide's CapabilityStatements."),
  }),
  switchedOff: z.array(z.string()).optional().describe('The ids of tests that runs leave out.'),
  requires: z.array(z.strictObject({ feature: featureSchema, level: levelSchema })),
  guideFaults: z.array(guideFaultSchema),
  coverage: z.array(ruleCoverageSchema),
});

export type Fixture = z.infer<typeof fixtureSchema>;
export type Test = z.infer<typeof testSchema>;
export type TestFile = z.infer<typeof testFileSchema>;
export type RuleCoverage = z.infer<typeof ruleCoverageSchema>;
export type GuideFault = z.infer<typeof guideFaultSchema>;
export type Manifest = z.infer<typeof manifestSchema>;

/** In memory, a guide source that is a path is absolute. */
export interface Suite {
  manifest: Manifest;
  fixtures: Fixture[];
  tests: Test[];
}
