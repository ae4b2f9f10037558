import { z } from 'zod';
import { LEVELS, STATUSES, TEST_KINDS, type TestResult } from '../results/result.ts';
import { RUN_STATES, type RunPlan, type SuiteGaps } from '../results/run-record.ts';
import { JSON_REPORT_VERSION } from './json-report.ts';

const text = z.string();
const maybe = text.optional();
const count = z.number().int().min(0);
const message = { headers: z.record(text, text), body: maybe };

export const resultSchema = z.object({
  id: text,
  title: text,
  kind: z.enum(TEST_KINDS),
  level: z.enum(LEVELS),
  status: z.enum(STATUSES),
  message: text,
  source: z.object({ rule: maybe, url: maybe, text: maybe, expression: maybe }),
  profile: maybe,
  cause: maybe,
  expected: maybe,
  received: maybe,
  change: maybe,
  differences: z.array(z.object({ path: text, sent: maybe, returned: maybe })).optional(),
  durationMs: z.number(),
  exchanges: z.array(
    z.object({
      label: text,
      request: z.object({ method: text, url: text, ...message }),
      response: z.object({ status: count, ...message }).optional(),
      failure: maybe,
      durationMs: z.number(),
    }),
  ),
}) satisfies z.ZodType<TestResult>;

export const planSchema = z.object({
  endpoint: z.object({ url: text, name: maybe, fhirVersion: maybe, software: maybe }),
  suite: z.object({ name: text, hash: text, source: text, reductions: z.array(text).optional() }),
  guide: z
    .object({ name: text, version: maybe, hash: text, fhirVersion: text, changed: z.boolean().optional() })
    .optional(),
  options: z.object({
    allowWrites: z.boolean(),
    keepBodies: z.boolean(),
    rejectionLevel: z.enum(['SHALL', 'SHOULD']).optional(),
    selection: maybe,
    shard: z.object({ index: count, count }).optional(),
    sandboxFaults: z.array(text).optional(),
  }),
  plannedTests: count,
  workbenchVersion: text,
}) satisfies z.ZodType<RunPlan>;

const gaps = z.object({
  coverage: z.object({ total: count, covered: count, untestable: count, missed: count }).optional(),
  uncoveredRules: z.array(z.object({ rule: text, status: z.enum(['untestable', 'missed']), reason: text })),
  switchedOff: z.array(z.object({ id: text, title: text })),
  guideFaults: z.array(text),
}) satisfies z.ZodType<SuiteGaps>;

export const reportHeadSchema = z.object({
  formatVersion: z.literal(JSON_REPORT_VERSION, 'it was written by another program or a newer FHIR Workbench'),
  run: planSchema.extend({
    label: text.nullable(),
    state: z.enum(RUN_STATES),
    stopReason: text.nullable(),
    startedAt: z.iso.datetime(),
    finishedAt: z.iso.datetime().nullable(),
  }),
  gaps,
  results: z.array(z.unknown()),
});
