import { checkGuide } from '../../validation/check/check-guide.ts';
import type { FileFindings } from '../api/guide-views.ts';
import { withServerAnswers, type OpenGuide } from './open-guide.ts';

export function faultsOfGuide(open: OpenGuide): Promise<FileFindings[]> {
  return withServerAnswers(open, () => checkGuide(open.guide, open.validator));
}
