import type { TestKind } from '../results/result.ts';
import type { Test } from '../suites/suite-schema.ts';
import { capabilityTests } from './families/capability-tests.ts';
import { exampleTests } from './families/example-tests.ts';
import { ruleTests } from './families/rule-tests.ts';
import { searchTests } from './families/search/search-tests.ts';
import { roundTripTests } from './families/round-trip-tests.ts';
import { restTests } from './families/rest-tests.ts';
import { bundleTests } from './families/bundle-tests.ts';
import { messageTests } from './families/message-tests.ts';
import { readOnlyTests } from './families/read-only-tests.ts';
import type { Workshop } from './workshop.ts';

export interface Family {
  kind: TestKind;
  tests(workshop: Workshop): Iterable<Test>;
}

export const FAMILIES: readonly Family[] = [
  { kind: 'capability', tests: capabilityTests },
  { kind: 'example', tests: exampleTests },
  { kind: 'rule', tests: ruleTests },
  { kind: 'round-trip', tests: roundTripTests },
  { kind: 'rest', tests: restTests },
  { kind: 'search', tests: searchTests },
  { kind: 'bundle', tests: bundleTests },
  { kind: 'message', tests: messageTests },
  { kind: 'read-only', tests: readOnlyTests },
];
