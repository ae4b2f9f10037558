import { Decimal, isObject, type JsonValue, type Resource } from '../../fhir/json-value.ts';
import type { Effect } from './effect.ts';

const ZONED_TIME = /^(\d{4}-\d\d-\d\dT[\d:.]+)[+-]\d\d:\d\d$/;

/** Undefined drops the property. */
type Damage = (value: JsonValue, key: string) => JsonValue | undefined;

function damaged(value: JsonValue, key: string, damage: Damage): JsonValue | undefined {
  if (Array.isArray(value))
    return damage(
      value.map((item) => damaged(item, '', damage) ?? null),
      key,
    );
  if (!isObject(value)) return damage(value, key);
  const entries = Object.entries(value).map(([name, child]) => [name, damaged(child ?? null, name, damage)] as const);
  const kept = entries.filter(([, child]) => child !== undefined);
  return kept.length > 0 ? damage(Object.fromEntries(kept), key) : undefined;
}

function storing(damage: Damage): Effect {
  return { stored: (version) => ({ ...version, resource: damaged(version.resource, '', damage) as Resource }) };
}

function storingText(change: (text: string) => string): Effect {
  return storing((value) => (typeof value === 'string' ? change(value) : value));
}

export const STORAGE_EFFECTS = {
  'trailing-zeros-lost': storing((value) => (value instanceof Decimal ? Number(value) : value)),
  'extensions-dropped': storing((value, key) => (key === 'extension' ? undefined : value)),
  'primitive-extensions-dropped': storing((value, key) => (key.startsWith('_') ? undefined : value)),
  'lists-reversed': storing((value) => (Array.isArray(value) ? value.toReversed() : value)),
  'time-zones-lost': storingText((text) => text.replace(ZONED_TIME, '$1Z')),
  'non-ascii-mangled': storingText((text) => text.replaceAll(/\P{ASCII}/gu, '?')),
  'version-not-incremented': {
    stored: ({ resource, ...version }) => ({
      ...version,
      versionId: '1',
      resource: { ...resource, meta: { ...(isObject(resource.meta) && resource.meta), versionId: '1' } },
    }),
  },
} satisfies Record<string, Effect>;
