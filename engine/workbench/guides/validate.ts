import { FormatError, NotReadError } from '../../fhir/format-error.ts';
import { parseResource, readResourceFile } from '../../fhir/parse-resource.ts';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import { isError } from '../../validation/finding.ts';
import { toOperationOutcome, unreadableFinding } from '../../validation/outcome.ts';
import type { ValidationView } from '../api/guide-views.ts';
import { profileUrl, withServerAnswers, type OpenGuide } from './open-guide.ts';

export { toOperationOutcome };

export function validateFile(open: OpenGuide, path: string, profiles: string[]): Promise<ValidationView> {
  return judge(open, () => readResourceFile(path, open.validator.model), profiles);
}

export function validateText(open: OpenGuide, text: string, profiles: string[]): Promise<ValidationView> {
  return judge(open, () => parseResource(text, open.validator.model), profiles);
}

async function judge(open: OpenGuide, read: () => ParsedResource, given: string[]): Promise<ValidationView> {
  const profiles = given.map((profile) => profileUrl(open, profile) ?? profile);
  try {
    const parsed = read();
    const findings = await withServerAnswers(open, () => open.validator.validate(parsed, { profiles }));
    return {
      valid: !findings.some(isError),
      format: parsed.format,
      resourceType: parsed.resource.resourceType,
      findings,
    };
  } catch (error) {
    if (error instanceof FormatError && !(error instanceof NotReadError))
      return { valid: false, findings: [unreadableFinding(error)] };
    throw error;
  }
}
