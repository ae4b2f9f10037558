import { WorkbenchError } from '../base/workbench-error.ts';
import { compareText } from '../guides/canonical.ts';
import type { Guide } from '../guides/guide.ts';
import { tailOf } from '../validation/profile/demands.ts';
import type { Subject } from './context.ts';
import type { Expectations } from './expectations.ts';
import { safeName } from './instances/fixture-store.ts';

/** Gives names that differ even where letter case does not count, as on some file systems. */
export function distinctNames(): (wanted: string) => string {
  const counts = new Map<string, number>();
  return function distinct(wanted): string {
    const count = (counts.get(wanted.toLowerCase()) ?? 0) + 1;
    counts.set(wanted.toLowerCase(), count);
    return count === 1 ? wanted : distinct(`${wanted}-${count}`);
  };
}

function isCalled({ key, name, profile }: Subject, text: string): boolean {
  return [key, name, profile?.id, profile?.name].includes(text);
}

export function subjectsOf(guide: Guide, expectations: Expectations, wanted: readonly string[] | undefined): Subject[] {
  const distinct = distinctNames();
  const profiles = guide.profiles.filter(({ type }) => guide.definitions.model.resourceTypes.has(type));
  const profiled = new Set(profiles.map(({ type }) => type));
  const all: Subject[] = [
    ...profiles.map((profile) => ({
      name: distinct(safeName(tailOf(profile.url))),
      type: profile.type,
      key: profile.url,
      profile,
    })),
    ...[...expectations.types.keys()]
      .filter((type) => !profiled.has(type))
      .map((type) => ({ name: distinct(type), type, key: type })),
  ].sort((first, second) => compareText(first.name, second.name));
  const unknown = wanted?.find((text) => !all.some((subject) => isCalled(subject, text)));
  if (unknown !== undefined) {
    const names = all.slice(0, 20).map(({ name }) => name);
    throw new WorkbenchError(
      `The guide ${guide.name} has no profile "${unknown}".`,
      `Choose among ${names.join(', ')}${all.length > names.length ? ' and its others' : ''}.`,
    );
  }
  return wanted ? all.filter((subject) => wanted.some((text) => isCalled(subject, text))) : all;
}
