import { LEVELS, type Level, type Status, type TestResult } from '../results/result.ts';
import { listed, type Breach } from './checks/breach.ts';
import type { TestEnded } from './test-ended.ts';

export type Verdict = Pick<TestResult, 'status' | 'message' | 'cause' | 'expected' | 'received' | 'differences'>;

/** What the steps of a test came to. */
export interface Observations {
  /** `step` is the label of the step, in a test that has several. */
  breaches: (Breach & { step?: string })[];
  seen: string[];
  unchecked: string[];
  ending?: TestEnded;
}

const STATUS_OF_BREACH: Record<Level, Status> = { SHALL: 'fail', SHOULD: 'warn', MAY: 'skip' };
const MOST_SENTENCES = 12;
const MOST_DIFFERENCES = 100;

export function sentenceOf({
  expected,
  received,
  cause,
  detail = cause,
  step,
}: Observations['breaches'][number]): string {
  return `${step ? `${step}: expected` : 'Expected'} ${expected}, got ${received}${detail ? `: ${detail}` : ''}.`;
}

function uncheckedNote(unchecked: string[]): string {
  const distinct = [...new Set(unchecked)];
  return distinct.length > 0 ? ` Not checked: ${listed(distinct, 'and', 2)}.` : '';
}

/** A breach of a SHALL that was seen stands whatever came after it. A weaker one does not hide that the rest is unshown. */
export function verdictOf(level: Level, { breaches, seen, unchecked, ending }: Observations): Verdict {
  const rankOf = (breach: Breach): number => Math.max(LEVELS.indexOf(level), LEVELS.indexOf(breach.level ?? level));
  const counting = breaches.filter((breach) => level === 'MAY' || breach.level !== 'MAY');
  const sorted = counting.toSorted((a, b) => rankOf(a) - rankOf(b));
  const [worst] = sorted;
  const sentences = sorted.slice(0, MOST_SENTENCES).map(sentenceOf);
  if (sorted.length > MOST_SENTENCES) sentences.push(`And ${sorted.length - MOST_SENTENCES} more.`);

  if (ending && (!worst || rankOf(worst) > LEVELS.indexOf(level))) {
    return { status: ending.status, message: [ending.message, ...sentences].join(' '), cause: ending.summary };
  }
  if (!worst) return { status: 'pass', message: `${seen.join('. ')}.${uncheckedNote(unchecked)}` };
  const status = STATUS_OF_BREACH[LEVELS[rankOf(worst)] ?? level];
  const differences = sorted.flatMap((breach) => breach.differences ?? []).slice(0, MOST_DIFFERENCES);
  return {
    status,
    message: (status === 'skip' ? ['This is optional, and the server does not do it.', ...sentences] : sentences).join(
      ' ',
    ),
    cause:
      status === 'skip'
        ? 'An optional feature is not offered'
        : worst.cause.charAt(0).toUpperCase() + worst.cause.slice(1),
    expected: worst.expected,
    received: worst.received,
    ...(differences.length > 0 && { differences }),
  };
}
