import { curlCommand } from '../../client/curl-command.ts';
import { compareRuns } from '../../history/compare.ts';
import { leftoversOf } from '../../history/leftovers.ts';
import { getResult, resultRows } from '../../history/results.ts';
import { getRun, labelRun, listRuns, profileTallies } from '../../history/runs.ts';
import { testHistory, trendOf } from '../../history/trend.ts';
import { setWaiver, waiversOf } from '../../history/waivers.ts';
import type { ApiHandlers } from '../api/api.ts';
import type { Services } from '../services.ts';
import { deleteForGood } from './delete-runs.ts';

type Method = `runs.${'list' | 'get' | 'results' | 'result' | 'label' | 'delete' | 'waive' | 'compare'}` | 'trends.get';

export function historyHandlers(services: Services): ApiHandlers<Method> {
  return {
    'runs.list': (filter) => listRuns(services.database, filter),
    'runs.get': ({ runId }) => {
      const { database } = services;
      const run = getRun(database, runId);
      return {
        run,
        profiles: profileTallies(database, run),
        waivers: waiversOf(database, run),
        leftovers: leftoversOf(database, runId),
      };
    },
    'runs.results': ({ runId, offset }) => resultRows(services.database, runId, offset),
    'runs.result': ({ runId, testId }) => {
      const { database } = services;
      const run = getRun(database, runId);
      const result = getResult(database, runId, testId);
      return { result, curl: result.exchanges.map(curlCommand), history: testHistory(database, run, testId) };
    },
    'runs.label': ({ runId, label }) => {
      labelRun(services.database, runId, label);
      return null;
    },
    'runs.delete': ({ runId, force }) => {
      deleteForGood(services, [runId], force);
      return null;
    },
    'runs.waive': ({ runId, testId, reason }) => {
      const { database } = services;
      if (reason.trim()) getResult(database, runId, testId);
      setWaiver(database, getRun(database, runId), { testId, reason });
      return null;
    },
    'runs.compare': ({ before, after }) => compareRuns(services.database, before, after),
    'trends.get': (filter) => trendOf(services.database, filter),
  };
}
