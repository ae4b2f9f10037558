import { WorkbenchError } from '../base/workbench-error.ts';
import type { ApiHandlers, ApiReply, ApiResult } from './api/api.ts';
import { PARAMS, type ApiMethod, type ApiParams } from './api/params.ts';
import { appHandlers } from './app-handlers.ts';
import { endpointHandlers } from './endpoints/endpoint-handlers.ts';
import { failureOf } from './failure.ts';
import { guideHandlers } from './guides/guide-handlers.ts';
import { GuideLibrary } from './guides/guide-library.ts';
import type { Host } from './host.ts';
import { historyHandlers } from './runs/history-handlers.ts';
import { reportHandlers } from './runs/report-handlers.ts';
import { runHandlers } from './runs/run-handlers.ts';
import { Services } from './services.ts';
import { suiteHandlers } from './suites/suite-handlers.ts';
import { testHandlers } from './suites/test-handlers.ts';
import type { Workspace } from './workspace.ts';

/** The whole API behind one checked entry, for the desktop app and the browser mode alike. */
export class Workbench {
  readonly #services: Services;
  readonly #handlers: ApiHandlers;

  constructor(workspace: Workspace, host: Host) {
    const services = new Services(workspace, host);
    const guides = new GuideLibrary(services);
    this.#services = services;
    this.#handlers = {
      ...appHandlers(services, guides),
      ...guideHandlers(services, guides),
      ...suiteHandlers(services, guides),
      ...testHandlers(services),
      ...endpointHandlers(services),
      ...runHandlers(services),
      ...historyHandlers(services),
      ...reportHandlers(services),
    };
  }

  async call<Method extends ApiMethod>(method: Method, params: ApiParams<Method>): Promise<ApiResult<Method>> {
    const parsed = PARAMS[method].safeParse(params);
    if (!parsed.success) {
      const problems = parsed.error.issues.map(({ path, message }) => `${path.join('.') || method}: ${message}`);
      throw new WorkbenchError(`Some values cannot be used (${problems.join('; ')}).`, 'Correct them and try again.');
    }
    return this.#handlers[method](parsed.data as ApiParams<Method>);
  }

  /** For a call from another process: trusts neither argument, and never rejects. */
  async reply(method: string, params: unknown): Promise<ApiReply> {
    try {
      if (!Object.hasOwn(PARAMS, method)) {
        throw new WorkbenchError(
          `There is no method "${method}".`,
          'Reload the window, in case it is of another version.',
        );
      }
      return { result: await this.call(method as ApiMethod, (params ?? {}) as ApiParams<ApiMethod>) };
    } catch (error) {
      return { error: failureOf(error) };
    }
  }

  close(): Promise<void> {
    return this.#services.close();
  }
}
