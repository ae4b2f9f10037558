import { z } from 'zod';
import { FHIR_VERSIONS } from '../../fhir/versions.ts';
import { LEVELS, TEST_KINDS } from '../../results/result.ts';
import { REPORT_FORMATS } from '../vocabulary.ts';
import { endpointSecretsSchema, endpointSettingsSchema } from './endpoint-schema.ts';

export type { ReportFormat } from '../vocabulary.ts';

const text = z.string().min(1);
const id = z.number().int().positive();
const none = z.object({});
const guide = z.object({ guideId: text });
const suite = z.object({ suiteId: text });
const test = suite.extend({ testId: text });
const run = z.object({ runId: id });
const pasted = z.object({ text: z.string(), guideId: text.optional(), fhirVersion: z.enum(FHIR_VERSIONS).optional() });
const endpoint = z.object({
  id: id.optional(),
  name: text,
  settings: endpointSettingsSchema,
  /** Those left out keep their value, unless the URL's origin changes. An empty one is removed. */
  secrets: endpointSecretsSchema.optional(),
});
const runFilter = z.object({
  suite: text.optional(),
  endpointUrl: text.optional(),
  label: text.optional(),
  limit: id.optional(),
  before: id.optional(),
});
const trendFilter = runFilter.extend({ profile: text.optional() });
const attestation = z.object({ vendor: text, product: text, productVersion: text });

const settingsSchema = z.object({
  registryUrl: z.url().optional(),
  terminologyUrl: z.url().optional(),
  offline: z.boolean().optional(),
  /** Retention, applied after each run: the newest runs to keep of each suite and endpoint, and their greatest age. */
  keepRuns: id.optional(),
  keepDays: id.optional(),
  /** What the last self-certification stated. */
  attestation: attestation.optional(),
});
export type Settings = z.infer<typeof settingsSchema>;

const selection = z.object({
  profiles: z.array(text).optional(),
  kinds: z.array(z.enum(TEST_KINDS)).optional(),
  levels: z.array(z.enum(LEVELS)).optional(),
  ids: z.array(text).optional(),
  /** Only the tests that had trouble in that run. */
  failedIn: id.optional(),
});

/** The parameters of every API method. Each call from a window is checked against these. */
export const PARAMS = {
  'app.info': none,
  'settings.get': none,
  'settings.save': settingsSchema,
  /** For the browser, which has no paths: stores dropped files and gives the path to import. */
  'files.upload': z.object({ files: z.array(z.object({ path: text, base64: z.string() })).min(1) }),
  /** Decodes a dropped file as the command line would (byte-order marks, UTF-16). */
  'files.decode': z.object({ name: text, base64: z.string() }),
  /** Stops the import, generation, connection test or start of a run that was given this `jobId`. */
  'jobs.cancel': z.object({ jobId: text }),

  'guides.list': none,
  /** Paths or `id#version`; the first is the guide and the rest are its dependencies. */
  'guides.import': z.object({ sources: z.array(text).min(1), jobId: text.optional() }),
  'guides.remove': guide,
  'guides.get': guide,
  'guides.profile': guide.extend({ url: text }),
  'guides.check': guide,
  'validate.resource': pasted.extend({ profile: text.optional() }),
  'validate.expression': pasted.extend({ expression: text }),

  'suites.list': none,
  'suites.get': suite,
  /** Generating under a name in use regenerates that suite, and keeps the user's tests and edits. */
  'suites.generate': guide.extend({
    name: text.optional(),
    /** Regenerates this suite where it lies, under its own name. */
    suiteId: text.optional(),
    capabilityStatement: text.optional(),
    rejectionLevel: z.enum(['SHALL', 'SHOULD']).optional(),
    kinds: z.array(z.enum(TEST_KINDS)).optional(),
    profiles: z.array(text).optional(),
    jobId: text.optional(),
  }),
  /** A suite's folder, or a TestScript file or folder. */
  'suites.import': z.object({ path: text }),
  'suites.copy': suite.extend({ name: text }),
  'suites.remove': suite,
  'suites.exportScripts': suite,
  /** Without `testId`, a template for a new test. */
  'tests.read': suite.extend({ testId: text.optional() }),
  'tests.check': suite.extend({ text: z.string() }),
  'tests.save': suite.extend({ text: z.string() }),
  /** Deletes the user's own test, or undoes their edit of a generated one. */
  'tests.remove': test,
  'tests.switch': suite.extend({ testIds: z.array(text), enabled: z.boolean() }),

  'endpoints.list': none,
  'endpoints.save': endpoint,
  'endpoints.remove': z.object({ id }),
  /** Tests the form as it stands, saved or not. */
  'endpoints.test': endpoint.extend({ suiteId: text.optional(), jobId: text.optional() }),
  'endpoints.generateKey': z.object({ algorithm: z.enum(['RS384', 'ES384']) }),

  /** Answers once the run is recorded; `run` events follow. Its `jobId` cancels it until then, and no later. */
  'runs.start': suite.extend({
    target: z.union([z.object({ endpointId: id }), z.object({ sandboxFaults: z.array(text) })]),
    label: text.optional(),
    selection: selection.optional(),
    /** For read-only tests. */
    patientIds: z.array(text).optional(),
    searches: z.array(text).optional(),
    /** For TestScripts: the guide that has their profiles, their inputs, and the endpoints for destinations 2 and up. */
    guideSources: z.array(text).optional(),
    variables: z.record(z.string(), z.string()).optional(),
    destinationIds: z.array(id).optional(),
    jobId: text.optional(),
  }),
  /** Runs the same suite on the same target: all of it, or the selection. */
  'runs.repeat': run.extend({ selection: selection.optional(), jobId: text.optional() }),
  'runs.cancel': run,
  'runs.list': runFilter,
  'runs.get': run,
  /** In the order they came. `offset` skips those already fetched. */
  'runs.results': run.extend({ offset: z.number().int().min(0).optional() }),
  'runs.result': run.extend({ testId: text }),
  'runs.label': run.extend({ label: z.string() }),
  /** `force` deletes it even though resources that it made are still on the server. */
  'runs.delete': run.extend({ force: z.boolean().optional() }),
  'runs.cleanup': run,
  /** Holds for every run of this suite against this endpoint. An empty reason lifts the waiver. */
  'runs.waive': run.extend({ testId: text, reason: z.string() }),
  'runs.compare': z.object({ before: id, after: id }),
  'trends.get': trendFilter,

  'reports.run': run.extend({ format: z.enum(REPORT_FORMATS) }),
  'reports.trend': trendFilter,
  'reports.certify': run.extend({ attestation }),
  'reports.verify': z.object({ path: text }),
};

export type ApiMethod = keyof typeof PARAMS;
export type ApiParams<Method extends ApiMethod> = z.infer<(typeof PARAMS)[Method]>;
export type RunSelection = z.infer<typeof selection>;
