import { describeBytes, LIMITS } from '../../base/limits.ts';
import { messageOf } from '../../base/workbench-error.ts';
import { FormatError } from '../../fhir/format-error.ts';
import { parseJson } from '../../fhir/parse-json.ts';
import { serviceUrl } from '../service-url.ts';
import { AnswerCache } from './answer-cache.ts';
import { type Membership, unchecked } from './answers.ts';
import { answerIn, type Question, requestFor } from './validate-code.ts';

export interface TerminologyServerOptions {
  /** Where answers are kept between launches. */
  cacheFolder?: string | undefined;
  /** Only kept answers are used. Also set by FHIR_WORKBENCH_OFFLINE=1, unless this says otherwise. */
  offline?: boolean | undefined;
  fetch?: typeof fetch | undefined;
}

const REQUESTS_AT_ONCE = 4;
const FRESH_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;
const FHIR_JSON = 'application/fhir+json';

/** Validation is synchronous, so a question with no answer yet is noted, to be sent later by `askPending`. */
export class TerminologyServer {
  readonly #base: URL;
  readonly #cache: AnswerCache;
  readonly #isOffline: boolean;
  readonly #fetch: typeof fetch | undefined;
  readonly #pending = new Map<string, Question>();
  #asking: Promise<unknown> = Promise.resolve();
  #answered = 0;
  /** Kept so that each further question does not wait for the same time-out. */
  #outage: Membership | undefined;

  constructor(url: string, options: TerminologyServerOptions = {}) {
    this.#base = serviceUrl(url, 'terminology server');
    this.#cache = new AnswerCache(options.cacheFolder, this.#base.href);
    this.#isOffline = options.offline ?? process.env.FHIR_WORKBENCH_OFFLINE === '1';
    this.#fetch = options.fetch;
  }

  answer(question: Question): Membership | undefined {
    const key = JSON.stringify(question);
    const kept = this.#cache.get(key);
    const isFresh = kept !== undefined && Date.now() - kept.at < FRESH_MILLISECONDS;
    if (!isFresh && !this.#isOffline && !this.#outage) this.#pending.set(key, question);
    return kept?.answer ?? this.#outage;
  }

  /** True if anything was learnt, if only that the server is down. Rejects only when cancelled. */
  async askPending(signal?: AbortSignal): Promise<boolean> {
    const before = this.#answered;
    // Callers take turns, so that none returns while another is still asking its questions.
    const turn = this.#asking.then(() =>
      Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, () => this.#drain(signal))),
    );
    this.#asking = turn.catch(() => undefined);
    await turn;
    return this.#answered > before;
  }

  async #drain(signal: AbortSignal | undefined): Promise<void> {
    for (const [key, question] of this.#pending) {
      this.#pending.delete(key);
      if (this.#outage) continue;
      try {
        this.#cache.set(key, await this.#ask(question, signal));
      } catch (error) {
        signal?.throwIfAborted();
        const cause = messageOf(error instanceof Error ? (error.cause ?? error) : error);
        this.#outage = unchecked(`The terminology server ${this.#base.href} gave no answer (${cause}).`);
      }
      this.#answered++;
    }
  }

  async #ask(question: Question, signal: AbortSignal | undefined): Promise<Membership> {
    const { path, body } = requestFor(question);
    const response = await (this.#fetch ?? fetch)(new URL(path, this.#base), {
      method: 'POST',
      headers: { accept: FHIR_JSON, 'content-type': FHIR_JSON },
      body: JSON.stringify(body),
      redirect: 'error',
      signal: AbortSignal.any([AbortSignal.timeout(LIMITS.terminologyMilliseconds), ...(signal ? [signal] : [])]),
    });
    const text = await textOf(response);
    try {
      const answer = answerIn(parseJson(text));
      if (answer && (response.ok || answer.status === 'unchecked')) return answer;
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
    throw new Error(`status ${response.status}, without a $validate-code result`);
  }
}

async function textOf(response: Response): Promise<string> {
  let text = '';
  for await (const part of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += part;
    if (text.length > LIMITS.responseBytes) throw new Error(`its reply is over ${describeBytes(LIMITS.responseBytes)}`);
  }
  return text;
}
