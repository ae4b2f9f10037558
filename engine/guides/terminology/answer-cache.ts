import { createHash } from 'node:crypto';
import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Membership } from './answers.ts';

export interface KeptAnswer {
  question: string;
  answer: Membership;
  /** Milliseconds since 1970. */
  at: number;
}

/** One server's answers, a line of JSON each. Appending lets several processes share the file; the last line wins. */
export class AnswerCache {
  readonly #path: string | undefined;
  #answers: Map<string, KeptAnswer> | undefined;

  constructor(folder: string | undefined, serverUrl: string) {
    const server = createHash('sha256').update(serverUrl).digest('hex').slice(0, 16);
    this.#path = folder && join(folder, `answers-v1-${server}.jsonl`);
  }

  get(question: string): KeptAnswer | undefined {
    return this.#all().get(question);
  }

  /** A doubt is kept for this process only, as the server may be able to say another time. */
  set(question: string, answer: Membership): void {
    const kept = { question, answer, at: Date.now() };
    this.#all().set(question, kept);
    if (!this.#path || answer.status === 'unchecked') return;
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
      // The line break comes first, to end a line that a crash cut short.
      appendFileSync(this.#path, `\n${JSON.stringify(kept)}`);
    } catch {
      // A cache that cannot be written only costs asking again.
    }
  }

  #all(): Map<string, KeptAnswer> {
    this.#answers ??= new Map(
      readLines(this.#path)
        .flatMap(parseLine)
        .map((kept) => [kept.question, kept]),
    );
    return this.#answers;
  }
}

function readLines(path: string | undefined): string[] {
  try {
    return path ? readFileSync(path, 'utf8').split('\n') : [];
  } catch {
    return [];
  }
}

function parseLine(line: string): KeptAnswer[] {
  try {
    const kept = JSON.parse(line) as KeptAnswer;
    return ['member', 'not-member'].includes(kept.answer.status) ? [kept] : [];
  } catch {
    return [];
  }
}
