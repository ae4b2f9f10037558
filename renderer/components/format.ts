import type { FhirVersion } from '../../engine/fhir/versions.ts';
import type { Level, TestKind } from '../../engine/results/result.ts';
import type { RunPlan, RunSummary } from '../../engine/results/run-record.ts';

export const RELEASES: Record<FhirVersion, string> = { '4.0': 'R4', '4.3': 'R4B', '5.0': 'R5' };
export const LEVELS: Level[] = ['SHALL', 'SHOULD', 'MAY'];
export const KIND_NAMES: Record<TestKind, string> = {
  capability: 'Capability',
  example: 'Example',
  rule: 'Rule',
  'round-trip': 'Round trip',
  rest: 'REST',
  search: 'Search',
  bundle: 'Bundle',
  message: 'Message',
  'read-only': 'Read-only',
  testscript: 'TestScript',
};

const NONE = '–';
const NUMBERS = new Intl.NumberFormat('en');
const MOMENTS = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function count(value: number): string {
  return NUMBERS.format(value);
}

export function plural(value: number, noun: string, nouns = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : nouns}`;
}

/** Rounds down, so that only a clean sheet reads 100%. */
export function percent(share: number | null): string {
  return share === null ? NONE : `${Math.floor(share * 1000 + 1e-9) / 10}%`;
}

export function duration(milliseconds: number | null): string {
  if (milliseconds === null) return NONE;
  if (milliseconds < 10) return `${Math.round(milliseconds * 10) / 10} ms`;
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  const seconds = Math.round(milliseconds / 1000);
  return seconds < 60 ? `${(milliseconds / 1000).toFixed(1)} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export function moment(instant: string): string {
  const date = new Date(instant);
  return Number.isNaN(date.getTime()) ? instant : MOMENTS.format(date);
}

export function profileName(url: string): string {
  return url.slice(url.lastIndexOf('/') + 1) || url;
}

export function endpointName(endpoint: RunPlan['endpoint']): string {
  return endpoint.name ?? endpoint.url;
}

export function targetName({ endpoint, options: { sandboxFaults = [] } }: RunSummary): string {
  return endpointName(endpoint) + (sandboxFaults.length > 0 ? ` with ${plural(sandboxFaults.length, 'fault')}` : '');
}

export function describeRun(run: RunSummary): string {
  return [`Run ${run.id}`, run.label, `${run.suite.name} on ${targetName(run)}`].filter(Boolean).join(' · ');
}

export function describeTest({ level, kind, profile }: { level: Level; kind: TestKind; profile?: string }): string {
  return [level, KIND_NAMES[kind], profile && profileName(profile)].filter(Boolean).join(' · ');
}

/** As `Map.groupBy`, which the oldest supported runtime lacks. */
export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function distinct<Value>(values: (Value | undefined | null)[]): Value[] {
  return [...new Set(values)].filter((value) => value !== undefined && value !== null);
}

export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
}

export function kindChoices(kinds: TestKind[]): Choice<TestKind>[] {
  return distinct(kinds).map((value) => ({ value, label: KIND_NAMES[value] }));
}

export function profileChoices(urls: (string | undefined)[]): Choice[] {
  return distinct(urls)
    .map((value) => ({ value, label: profileName(value) }))
    .toSorted((a, b) => a.label.localeCompare(b.label));
}

/** An empty field or list means "not given" to the engine. */
export function unlessEmpty<Value extends string | unknown[]>(value: Value): Value | undefined {
  return value.length === 0 ? undefined : value;
}
