import type { ResultRow, RunSummary } from '../../results/run-record.ts';
import type { Comparison, Trend } from '../../results/trend.ts';
import type { Verification } from '../../results/verification.ts';
import type {
  ExpressionView,
  FileFindings,
  GuideDetail,
  GuideSummary,
  ProfileDetail,
  TextProblem,
  ValidationView,
} from './guide-views.ts';
import type { ApiMethod, ApiParams, Settings } from './params.ts';
import type { AppInfo, CleanupOutcome, ConnectionView, EndpointView, ResultDetail, RunDetail } from './run-views.ts';
import type { FileContent, ScriptExport, SuiteDetail, SuiteSummary } from './suite-views.ts';

export interface ApiResults {
  'app.info': AppInfo;
  'settings.get': Settings;
  'settings.save': Settings;
  'files.upload': { path: string };
  'files.decode': { text: string };
  'jobs.cancel': null;

  'guides.list': GuideSummary[];
  'guides.import': GuideSummary;
  'guides.remove': null;
  'guides.get': GuideDetail;
  'guides.profile': ProfileDetail;
  'guides.check': FileFindings[];
  'validate.resource': ValidationView;
  'validate.expression': ExpressionView;

  'suites.list': SuiteSummary[];
  'suites.get': SuiteDetail;
  'suites.generate': SuiteSummary;
  'suites.import': SuiteSummary;
  'suites.copy': SuiteSummary;
  'suites.remove': null;
  'suites.exportScripts': ScriptExport;
  'tests.read': { text: string };
  'tests.check': TextProblem[];
  'tests.save': { testId: string };
  'tests.remove': null;
  'tests.switch': null;

  'endpoints.list': EndpointView[];
  'endpoints.save': EndpointView;
  'endpoints.remove': null;
  'endpoints.test': ConnectionView;
  /** The private key goes into the form's secrets; the JWKS is for the server's operator. */
  'endpoints.generateKey': { privateKey: string; keyId: string; jwks: string };

  'runs.start': RunSummary;
  'runs.repeat': RunSummary;
  'runs.cancel': null;
  'runs.list': RunSummary[];
  'runs.get': RunDetail;
  'runs.results': ResultRow[];
  'runs.result': ResultDetail;
  'runs.label': null;
  'runs.delete': null;
  'runs.cleanup': CleanupOutcome;
  'runs.waive': null;
  'runs.compare': Comparison;
  'trends.get': Trend;

  'reports.run': FileContent;
  'reports.trend': FileContent;
  /** The report as HTML, and the signed archive that holds it with its evidence. */
  'reports.certify': { report: FileContent; archive: FileContent; fingerprint: string };
  'reports.verify': Verification;
}

export type ApiResult<Method extends ApiMethod> = ApiResults[Method];

export type ApiHandlers<Method extends ApiMethod = ApiMethod> = {
  [Name in Method]: (params: ApiParams<Name>) => ApiResult<Name> | Promise<ApiResult<Name>>;
};

export type ApiEvent =
  | { type: 'job'; jobId: string; message: string; done?: number; total?: number }
  /** Sent a few times a second while a run goes on, and once when it ends. */
  | { type: 'run'; run: RunSummary }
  /** In the browser mode, where the engine cannot open a browser: the page offers this link for a SMART launch. */
  | { type: 'sign-in'; url: string };

export interface ApiFailure {
  problem: string;
  remedy: string;
}

export type ApiReply<Method extends ApiMethod = ApiMethod> = { result: ApiResult<Method> } | { error: ApiFailure };

/** The handlers of the methods whose names start so. */
export type HandlersOf<Prefix extends string> = ApiHandlers<Extract<ApiMethod, `${Prefix}${string}`>>;
