import { LIMITS } from '../base/limits.ts';
import { pathOf } from '../fhir/fhir-node.ts';
import type { JsonValue } from '../fhir/json-value.ts';
import type { ParsedResource } from '../fhir/parsed-resource.ts';
import { CORE_STRUCTURE_BASE } from '../guides/canonical.ts';
import type { Finding } from './finding.ts';
import type { Item } from './instance/item.ts';
import { ruleIdOf } from './profile/demands.ts';
import type { ProfileNode, RulePlace } from './profile/profile-node.ts';

/** A finding before its location is worked out, which most of those made while trying a slice never need. */
export interface Note {
  item: Item;
  severity: Finding['severity'];
  code: string;
  message: string;
  rule?: RulePlace | undefined;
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
  readonly #notes: Note[] = [];
  #counts: Record<Note['severity'], number> | undefined = undefined;
  /** The first error, which is all that a trial is asked for. */
  firstError: Note | undefined = undefined;
  /** Where set, gathers each element and slice that has a value. */
  present: Set<ProfileNode> | undefined = undefined;

  /** The extensions that a profile's slice has held to their own definitions. */
  definedExtensions: Set<Item> | undefined = undefined;

  add(note: Note): void {
    if (note.severity === 'error') this.firstError ??= note;
    const count = ++(this.#counts ??= { fatal: 0, error: 0, warning: 0, information: 0 })[note.severity];
    if (count <= LIMITS.findings) this.#notes.push(note);
    else if (count === LIMITS.findings + 1) {
      const message = `There are more than ${LIMITS.findings} findings of this severity, and those from here on are left out.`;
      this.#notes.push({ item: note.item, severity: note.severity, code: 'too-costly', message });
    }
  }

  error(item: Item, code: string, message: string, rule?: RulePlace): void {
    this.add({ item, severity: 'error', code, message, rule });
  }

  warning(item: Item, code: string, message: string, rule?: RulePlace): void {
    this.add({ item, severity: 'warning', code, message, rule });
  }

  unchecked(item: Item, message: string, rule?: RulePlace): void {
    const text = `Not checked: ${message}`;
    this.add({ item, severity: 'information', code: 'incomplete', message: text, rule, unchecked: true });
  }

  noteDefined(extension: Item): void {
    (this.definedExtensions ??= new Set()).add(extension);
  }

  adopt(other: Report): void {
    for (const note of other.#notes) this.add(note);
    for (const item of other.definedExtensions ?? []) this.noteDefined(item);
  }

  /** Several profiles and slices may state one rule. The first profile to find it broken names it, before any core type. */
  findings(parsed?: ParsedResource): Finding[] {
    const kept: Note[] = [];
    const places = new Map<Item, Map<string, number> | number>();
    for (const note of this.#notes) {
      // Most items have one note at most, and need no map.
      const before = places.get(note.item);
      const byMessage = typeof before === 'number' ? new Map([[kept[before]?.message ?? '', before]]) : before;
      const place = byMessage?.get(note.message) ?? kept.length;
      if (place === kept.length) places.set(note.item, byMessage?.set(note.message, place) ?? place);
      if (place === kept.length || standingOf(note) > standingOf(kept[place])) kept[place] = note;
    }
    return kept.map((note) => toFinding(note, parsed));
  }
}

function standingOf(note: Note | undefined): number {
  const profile = note?.rule?.node.profile;
  return Number(profile !== undefined && profile.url !== CORE_STRUCTURE_BASE + profile.type);
}

function toFinding(
  { item, severity, code, message, rule, property, unchecked }: Note,
  parsed?: ParsedResource,
): Finding {
  const path = property === undefined ? pathOf(item) : pathOf({ ...UNTYPED, parent: item, name: property });
  const finding: Finding = { severity, code, message, location: item.location(), path };
  const position = parsed?.positionOf(path);
  if (position) finding.position = position;
  if (rule) finding.ruleId = ruleIdOf(rule.node, rule.name);
  if (unchecked) finding.unchecked = true;
  return finding;
}
