/** Migration n takes the database from version n to n + 1. A released entry is never edited: add another. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    suite TEXT NOT NULL,
    endpoint_url TEXT NOT NULL,
    label TEXT,
    state TEXT NOT NULL,
    stop_reason TEXT,
    started_at TEXT NOT NULL,
    finished_at TEXT,
    plan TEXT NOT NULL,
    request TEXT,
    gaps_id INTEGER REFERENCES bodies
  ) STRICT;
  CREATE INDEX runs_by_series ON runs (suite, endpoint_url, id);
  CREATE INDEX runs_by_endpoint ON runs (endpoint_url, id);
  CREATE INDEX runs_by_gaps ON runs (gaps_id);
  CREATE INDEX runs_running ON runs (id) WHERE state = 'running';

  -- Running totals, so that lists and trends never count results. The profile is '' for tests that have none.
  CREATE TABLE tallies (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    profile TEXT NOT NULL,
    pass INTEGER NOT NULL,
    fail INTEGER NOT NULL,
    warn INTEGER NOT NULL,
    skip INTEGER NOT NULL,
    inconclusive INTEGER NOT NULL,
    error INTEGER NOT NULL,
    blocking INTEGER NOT NULL,
    responses INTEGER NOT NULL,
    response_ms REAL NOT NULL,
    PRIMARY KEY (run_id, profile)
  ) STRICT, WITHOUT ROWID;

  -- A row for each wording that a test has had, shared by all its results.
  CREATE TABLE tests (
    id INTEGER PRIMARY KEY,
    digest BLOB NOT NULL UNIQUE,
    test_id TEXT NOT NULL,
    title TEXT NOT NULL,
    kind TEXT NOT NULL,
    level TEXT NOT NULL,
    profile TEXT,
    source TEXT NOT NULL
  ) STRICT;
  CREATE INDEX tests_by_id ON tests (test_id);

  CREATE TABLE results (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    test INTEGER NOT NULL,
    position INTEGER NOT NULL,
    status TEXT NOT NULL,
    message TEXT NOT NULL,
    cause TEXT,
    duration_ms REAL NOT NULL,
    detail TEXT,
    PRIMARY KEY (run_id, test)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX results_in_trouble ON results (run_id, status) WHERE status NOT IN ('pass', 'skip');

  CREATE TABLE exchanges (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    test INTEGER NOT NULL,
    position INTEGER NOT NULL,
    label TEXT NOT NULL,
    method TEXT NOT NULL,
    url TEXT NOT NULL,
    request_headers TEXT NOT NULL,
    request_body INTEGER REFERENCES bodies,
    status INTEGER,
    response_headers TEXT,
    response_body INTEGER REFERENCES bodies,
    failure TEXT,
    duration_ms REAL NOT NULL,
    PRIMARY KEY (run_id, test, position)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX exchanges_by_request_body ON exchanges (request_body) WHERE request_body IS NOT NULL;
  CREATE INDEX exchanges_by_response_body ON exchanges (response_body) WHERE response_body IS NOT NULL;

  -- Each distinct text once, as zlib-compressed UTF-8.
  CREATE TABLE bodies (id INTEGER PRIMARY KEY, sha256 BLOB NOT NULL UNIQUE, data BLOB NOT NULL) STRICT;

  -- What a run has made on a server and not yet deleted.
  CREATE TABLE leftovers (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    base_url TEXT NOT NULL,
    type TEXT NOT NULL,
    resource_id TEXT NOT NULL,
    UNIQUE (run_id, base_url, type, resource_id)
  ) STRICT;

  CREATE TABLE waivers (
    suite TEXT NOT NULL,
    endpoint_url TEXT NOT NULL,
    test_id TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (suite, endpoint_url, test_id)
  ) STRICT, WITHOUT ROWID;

  -- Endpoints, imported guides and imported suites, as JSON.
  CREATE TABLE documents (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    content TEXT NOT NULL,
    UNIQUE (kind, name)
  ) STRICT;
  `,
];
