import { TestEnded } from '../test-ended.ts';

/** The script, not the server, keeps the test from being judged. */
export function scriptFault(message: string): TestEnded {
  return new TestEnded('inconclusive', 'The script cannot be followed as written', message);
}

/** Something that the test builds on did not happen. */
export function missingPrerequisite(message: string): TestEnded {
  return new TestEnded('inconclusive', 'A prerequisite of the test is missing', message);
}
