import { RunRecorder } from '../../engine/history/run-recorder.ts';

export function planOf(overrides = {}) {
  return {
    endpoint: { url: 'https://server.example/fhir', name: 'Staging' },
    suite: { name: 'wards', hash: 'a'.repeat(64), source: 'wards' },
    guide: { name: 'wards', version: '1.0.0', hash: 'b'.repeat(64), fhirVersion: '4.0' },
    plannedTests: 0,
    workbenchVersion: '0.1.0',
    ...overrides,
    options: { allowWrites: true, keepBodies: true, rejectionLevel: 'SHALL', ...overrides.options },
  };
}

export const NO_GAPS = { uncoveredRules: [], switchedOff: [], guideFaults: [] };

export function resultOf(id, status, overrides = {}) {
  return {
    id,
    title: `Test ${id}`,
    kind: 'rule',
    level: 'SHALL',
    status,
    message: `It ended in ${status}.`,
    source: { rule: `bed/${id}` },
    durationMs: 5,
    exchanges: [],
    ...overrides,
  };
}

export function exchangeOf(body, overrides = {}) {
  return {
    label: 'Create',
    request: { method: 'POST', url: 'https://server.example/fhir/Patient', headers: { accept: '*/*' }, body },
    response: { status: 201, headers: { etag: 'W/"1"' }, body },
    durationMs: 10,
    ...overrides,
  };
}

/** `results` is a list of results, or statuses by test id. */
export function recordRun(database, results, { plan = {}, state = 'completed', gaps = NO_GAPS, ...rest } = {}) {
  const list = Array.isArray(results) ? results : Object.entries(results).map(([id, status]) => resultOf(id, status));
  const recorder = new RunRecorder(database, { plan: planOf({ plannedTests: list.length, ...plan }), gaps, ...rest });
  database.write(() => list.forEach((result) => recorder.addResult(result)));
  recorder.finish(state);
  return recorder.id;
}
