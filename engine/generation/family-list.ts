import type { TestKind } from '../results/result.ts';
import type { Test } from '../suites/suite-schema.ts';
import { capabilityTests } from './families/capability-tests.ts';
import { exampleTests } from './families/example-tests.ts';
import { ruleTests } from './families/rule-tests.ts';
import type { Workshop } from './workshop.ts';

export interface Family {
  kind: TestKind;
  tests(workshop: Workshop): Iterable<Test>;
}

export const FAMILIES: readonly Family[] = [
  { kind: 'capability', tests: capabilityTests },
  { kind: 'example', tests: exampleTests },
  { kind: 'rule', tests: ruleTests },
];
