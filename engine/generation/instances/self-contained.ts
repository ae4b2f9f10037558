import type { Builder } from './builder.ts';
import { everyPart, mapParts, partAlong, partsNamed, textAlong } from './part.ts';
import type { Part } from './part.ts';

/** Far more than the mandatory references of a real profile lead to. */
const MOST_ADDED = 30;

/** Finds the resource that a placeholder such as `${patient-minimal}` stands for. */
export type StandInFinder = (placeholder: string) => Part | undefined;

/**
 * Points references at the Bundle's own entries where one is of the right profile. A document or a message must
 * hold what it refers to, so it also gains the entries that it lacks.
 */
export function selfContained(start: Part, builder: Builder, standInOf: StandInFinder): Part {
  const type = textAlong(start, 'type');
  const slot = start.shape.child('entry');
  if (!slot || type === 'batch') return start;
  const entryFor = (bundle: Part, { shape }: Part): Part | undefined =>
    partsNamed(bundle, 'entry').find((entry) => {
      const own = partAlong(entry, 'resource')?.shape;
      return own?.type === shape.type && (own.profile === shape.profile || !shape.profile);
    });
  const standInAt = ({ slot: { name }, value }: Part): Part | undefined =>
    name === 'reference' && typeof value === 'string' ? standInOf(value) : undefined;

  let bundle = start;
  for (let added = 0; (type === 'document' || type === 'message') && added < MOST_ADDED; added++) {
    const current = bundle;
    const absent = everyPart(current)
      .map(({ part }) => standInAt(part))
      .find((standIn) => standIn && !entryFor(current, standIn));
    if (!absent) break;
    bundle = builder.addEntry(current, absent.shape.type, absent.shape.profile);
  }
  return mapParts(bundle, (part) => {
    const standIn = standInAt(part);
    const value = standIn && textAlong(entryFor(bundle, standIn), 'fullUrl');
    return value ? { ...part, value } : part;
  });
}
