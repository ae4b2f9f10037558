import type { ElementDefinition } from '../conformance-types.ts';

/** One segment of the way from a structure's root to an element. */
export interface Step {
  name: string;
  sliceName?: string;
  /** Whether the author's ids spell this slice out, so that an id without it means the unsliced element. */
  isInId?: boolean;
}

export interface PlacedElement {
  element: ElementDefinition;
  /** Without the root. */
  steps: Step[];
}

/**
 * Works out which slice each element lies in. Ids say so where they are sound; in older and hand-written profiles
 * they are absent or stale, and an element belongs to the slice that precedes it.
 */
export function placeElements(elements: readonly ElementDefinition[]): PlacedElement[] {
  const sliceNamesById = new Map<string, string | undefined>();
  let previous: Step[] = [];
  return elements.map((element) => {
    const names = element.path.split('.').slice(1);
    const idParts = element.id.split('.');
    const hasId = idParts.length === names.length + 1;
    let followsPrevious = true;

    const steps = names.map((name, depth): Step => {
      const inId = hasId ? idParts[depth + 1]?.split(':')[1] : undefined;
      if (depth === names.length - 1) return { name, sliceName: element.sliceName ?? inId, isInId: inId !== undefined };

      const before = followsPrevious && previous[depth]?.name === name ? previous[depth] : undefined;
      let step: Step = before && !(hasId && before.isInId) ? before : { name };
      if (inId !== undefined) {
        const sliceName = sliceNamesById.get(idParts.slice(0, depth + 2).join('.')) ?? inId;
        step = { name, sliceName, isInId: true };
      }
      followsPrevious = before !== undefined && before.sliceName === step.sliceName;
      return step;
    });

    if (element.sliceName !== undefined) sliceNamesById.set(element.id, element.sliceName);
    previous = steps;
    return { element, steps };
  });
}
