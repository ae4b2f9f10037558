import { IconAlertTriangle, IconCircleX, IconHelpCircle, IconInfoCircle } from '@tabler/icons-react';
import type { Finding } from '../../engine/validation/finding.ts';
import { plural } from './format.ts';
import type { Look } from './tone.tsx';

const ERROR: Look = { label: 'Error', tone: 'bad', icon: IconCircleX };
const WARNING: Look = { label: 'Warning', tone: 'caution', icon: IconAlertTriangle };
const UNCHECKED: Look = { label: 'Unchecked', tone: 'unsure', icon: IconHelpCircle };
const NOTE: Look = { label: 'Note', tone: 'neutral', icon: IconInfoCircle };
const BY_GRAVITY = [ERROR, WARNING, UNCHECKED, NOTE];

export function findingLook({ severity, unchecked }: Finding): Look {
  return unchecked ? UNCHECKED : { fatal: ERROR, error: ERROR, warning: WARNING, information: NOTE }[severity];
}

export function gravestFirst(findings: Finding[]): Finding[] {
  return BY_GRAVITY.flatMap((look) => findings.filter((finding) => findingLook(finding) === look));
}

export function worstLook(findings: Finding[]): Look {
  return BY_GRAVITY.find((look) => findings.some((finding) => findingLook(finding) === look)) ?? NOTE;
}

/** Such as "2 errors, 1 unchecked". */
export function summariseFindings(findings: Finding[]): string {
  return BY_GRAVITY.flatMap((look) => {
    const amount = findings.filter((finding) => findingLook(finding) === look).length;
    const noun = look.label.toLowerCase();
    return amount === 0 ? [] : [plural(amount, noun, look === UNCHECKED ? noun : undefined)];
  }).join(', ');
}
