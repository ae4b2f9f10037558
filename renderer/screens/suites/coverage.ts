import { IconCircleCheck, IconCircleMinus, IconCircleX } from '@tabler/icons-react';
import type { CoverageCounts } from '../../../engine/results/run-record.ts';
import type { RuleCoverageView } from '../../../engine/workbench/api/suite-views.ts';
import type { Look } from '../../components/tone.tsx';

export type CoverageStatus = RuleCoverageView['status'];

export const COVERAGE_LOOKS: Record<CoverageStatus, Look> = {
  covered: { label: 'Covered', tone: 'good', icon: IconCircleCheck },
  missed: { label: 'Missed', tone: 'bad', icon: IconCircleX },
  untestable: { label: 'Untestable', tone: 'neutral', icon: IconCircleMinus },
};

export function coverageParts(coverage: CoverageCounts): { value: CoverageStatus; look: Look; amount: number }[] {
  return (['covered', 'missed', 'untestable'] as const).map((value) => ({
    value,
    look: COVERAGE_LOOKS[value],
    amount: coverage[value],
  }));
}
