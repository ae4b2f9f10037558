import { z } from 'zod';
import { manifestSchema, testFileSchema } from './suite-schema.ts';

/** The published schemas, by their file names in docs/. */
export function suiteJsonSchemas(): Record<string, unknown> {
  const convert = (schema: z.ZodType, title: string): unknown => ({
    title,
    ...z.toJSONSchema(schema, { unrepresentable: 'any', target: 'draft-7' }),
  });
  return {
    'suite.schema.json': convert(manifestSchema, 'FHIR Workbench suite manifest'),
    'tests.schema.json': convert(testFileSchema, 'FHIR Workbench tests and fixtures'),
  };
}
