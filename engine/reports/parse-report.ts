import type { z } from 'zod';
import { WorkbenchError } from '../base/workbench-error.ts';
import type { TestResult } from '../results/result.ts';
import { reportHeadSchema, resultSchema } from './json-report-schema.ts';

export interface ReportFile {
  name: string;
  content: unknown;
  /** Results that follow those in `content`, read one at a time. */
  laterResults?: Iterable<unknown>;
}

export interface ParsedReport extends Omit<z.infer<typeof reportHeadSchema>, 'results'> {
  /** Can be gone through once. Throws at the first that is misshapen. */
  results: Iterable<TestResult>;
}

export const GIVE_A_REPORT = 'Give a file written by "--report json:FILE".';

export function parseReport({ name, content, laterResults = [] }: ReportFile): ParsedReport {
  const head = checked(reportHeadSchema, content, name, []);
  function* results(): Generator<TestResult> {
    let index = 0;
    for (const part of [head.results, laterResults]) {
      for (const result of part) yield checked(resultSchema, result, name, ['results', index++]);
    }
  }
  return { ...head, results: results() };
}

function checked<Value>(schema: z.ZodType<Value>, value: unknown, name: string, within: PropertyKey[]): Value {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const place = [...within, ...(issue?.path ?? [])].join('.') || 'top level';
  throw new WorkbenchError(
    `${name} is not a JSON report that can be read (${place}: ${issue?.message}).`,
    GIVE_A_REPORT,
  );
}
