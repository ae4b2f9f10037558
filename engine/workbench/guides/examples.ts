import type { GuideFile } from '../../guides/guide.ts';
import { profilesOfExamples } from '../../validation/check/example-profiles.ts';
import { isError } from '../../validation/finding.ts';
import type { OpenGuide } from './open-guide.ts';

/** The guide's examples, or those of one profile, each with whether it keeps to its profiles. */
export function judgedExamples(
  { guide, validator }: OpenGuide,
  profile?: string,
): { file: GuideFile; valid: boolean }[] {
  return [...profilesOfExamples(guide)]
    .filter(
      ([, profiles]) => profile === undefined || profiles.some((canonical) => canonical.split('|')[0] === profile),
    )
    .map(([file, profiles]) => ({ file, valid: !validator.validate(file.parsed(), { profiles }).some(isError) }));
}
