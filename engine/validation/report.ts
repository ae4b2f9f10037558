import { pathOf } from '../fhir/fhir-node.ts';
import type { JsonValue } from '../fhir/json-value.ts';
import type { ParsedResource } from '../fhir/parsed-resource.ts';
import type { Finding } from './finding.ts';
import type { Item } from './instance/item.ts';
import type { ProfileNode } from './profile/profile-node.ts';

/** A finding before its location is worked out, which most of those made while trying a slice never need. */
export interface Note {
  item: Item;
  severity: Finding['severity'];
  code: string;
  message: string;
  ruleId?: string | undefined;
  /** A JSON property of the item that is not an item itself. */
  property?: string;
  unchecked?: true;
}

const QUOTED_LENGTH = 120;
const UNTYPED = { value: undefined, type: '', typePath: '' };

/** A value as it appears in a message. */
export function quote(value: JsonValue | undefined): string {
  if (value === undefined) return 'no value';
  const text = JSON.stringify(typeof value === 'string' ? value.slice(0, QUOTED_LENGTH * 2) : value);
  return text.length > QUOTED_LENGTH * 2 ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
}

export class Report {
  readonly notes: Note[] = [];
  /** Where set, gathers each element and slice that has a value. */
  present: Set<ProfileNode> | undefined = undefined;

  error(item: Item, code: string, message: string, ruleId?: string): void {
    this.notes.push({ item, severity: 'error', code, message, ruleId });
  }

  warning(item: Item, code: string, message: string, ruleId?: string): void {
    this.notes.push({ item, severity: 'warning', code, message, ruleId });
  }

  unchecked(item: Item, message: string, ruleId?: string): void {
    const text = `Not checked: ${message}`;
    this.notes.push({ item, severity: 'information', code: 'incomplete', message: text, ruleId, unchecked: true });
  }

  adopt(other: Report): void {
    for (const note of other.notes) this.notes.push(note);
  }

  get firstError(): Note | undefined {
    return this.notes.find(({ severity }) => severity === 'error');
  }

  /** Several profiles and slices may state one rule. The first to find it broken names it. */
  findings(parsed?: ParsedResource): Finding[] {
    const seen = new Map<Item, Set<string>>();
    const findings: Finding[] = [];
    for (const { item, severity, code, message, ruleId, property, unchecked } of this.notes) {
      const messages = seen.get(item) ?? new Set();
      if (messages.has(message)) continue;
      seen.set(item, messages.add(message));
      const path = property === undefined ? pathOf(item) : pathOf({ ...UNTYPED, parent: item, name: property });
      const finding: Finding = { severity, code, message, location: item.location(), path };
      const position = parsed?.positionOf(path);
      if (position) finding.position = position;
      if (ruleId !== undefined) finding.ruleId = ruleId;
      if (unchecked) finding.unchecked = true;
      findings.push(finding);
    }
    return findings;
  }
}
