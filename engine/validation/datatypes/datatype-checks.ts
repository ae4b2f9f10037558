import { checkNarrative } from '../narrative/check-narrative.ts';
import type { Check } from '../session.ts';
import { checkAttachment } from './attachments.ts';
import { checkCoding, checkIdentifier } from './codings.ts';
import { checkExtension } from './extensions.ts';
import { checkCanonical, checkReference } from './references.ts';
import { checkSampledData } from './sampled-data.ts';

/** What the specification demands of a datatype in prose rather than in its definition. */
export const DATATYPE_CHECKS: ReadonlyMap<string, Check> = new Map<string, Check>([
  ['Attachment', checkAttachment],
  ['Extension', checkExtension],
  ['Identifier', checkIdentifier],
  ['Reference', checkReference],
  ['SampledData', checkSampledData],
  ['canonical', checkCanonical],
  ['xhtml', checkNarrative],
  ...['Coding', 'Quantity', 'Age', 'Count', 'Distance', 'Duration'].map((type): [string, Check] => [type, checkCoding]),
]);
