import {
  IconAlertTriangle,
  IconCircleCheck,
  IconCircleMinus,
  IconCircleXFilled,
  IconHelpCircle,
  IconPlugConnectedX,
  IconProgress,
} from '@tabler/icons-react';
import type { Status } from '../../engine/results/result.ts';
import type { RunSummary, Verdict } from '../../engine/results/run-record.ts';
import type { Look } from './tone.tsx';

export const STATUS_LOOKS: Record<Status, Look & { meaning: string }> = {
  pass: { label: 'Pass', tone: 'good', icon: IconCircleCheck, meaning: 'The server was seen to do the right thing.' },
  fail: { label: 'Fail', tone: 'bad', icon: IconCircleXFilled, meaning: 'The server was seen to break a SHALL.' },
  warn: { label: 'Warn', tone: 'caution', icon: IconAlertTriangle, meaning: 'The server was seen to break a SHOULD.' },
  inconclusive: {
    label: 'Inconclusive',
    tone: 'unsure',
    icon: IconHelpCircle,
    meaning: 'The test applies, but something it needs was missing.',
  },
  error: {
    label: 'Error',
    tone: 'broken',
    icon: IconPlugConnectedX,
    meaning: 'The workbench or the network failed. This says nothing about the server.',
  },
  skip: { label: 'Skip', tone: 'neutral', icon: IconCircleMinus, meaning: 'The test does not apply.' },
};

export const STATUSES = Object.keys(STATUS_LOOKS) as Status[];

/** The statuses that need attention, the gravest first. */
export const TROUBLE: Status[] = ['fail', 'error', 'inconclusive', 'warn'];

export const VERDICT_LOOKS: Record<Verdict, Look> = {
  conforms: { label: 'Conforms', tone: 'good', icon: IconCircleCheck },
  'does-not-conform': { label: 'Does not conform', tone: 'bad', icon: IconCircleXFilled },
  'not-shown': { label: 'Not shown', tone: 'unsure', icon: IconHelpCircle },
};

export function runLook(run: RunSummary): Look {
  return run.state === 'running'
    ? { label: 'Running', tone: 'accent', icon: IconProgress }
    : VERDICT_LOOKS[run.verdict];
}
