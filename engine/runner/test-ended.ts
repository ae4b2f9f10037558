import type { Exchange } from '../results/result.ts';

/** Thrown to end a test that can show nothing about the server's conformance. */
export class TestEnded extends Error {
  readonly status: 'skip' | 'inconclusive' | 'error';
  /** The message without ids or values, by which results are grouped. */
  readonly summary: string;
  /** Evidence from outside the test, such as the request for a shared fixture. */
  readonly exchanges: readonly Exchange[];

  constructor(status: TestEnded['status'], summary: string, message: string, exchanges: readonly Exchange[] = []) {
    super(message);
    this.name = 'TestEnded';
    this.status = status;
    this.summary = summary;
    this.exchanges = exchanges;
  }
}
