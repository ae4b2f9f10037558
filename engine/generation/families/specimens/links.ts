import { isObject, listOf } from '../../../fhir/json-value.ts';
import type { GenerationContext, Instance } from '../../context.ts';
import { patched } from './variants.ts';

/** A reference from one valid instance, with a valid instance of what it may point to. */
export interface Link {
  /** The element of the source, which is directly below the resource. */
  name: string;
  target: Instance;
  /** The source, with the reference set to this text. */
  pointedAt(reference: string, source?: Instance): Instance;
}

/** The references to fixtures that lie directly below the resource. */
export function linksOf(instance: Instance, { instances }: GenerationContext): Link[] {
  return Object.entries(instance.resource).flatMap(([name, value]) =>
    listOf(value).flatMap((item, index): Link[] => {
      if (!isObject(item) || typeof item.reference !== 'string' || !/^\$\{[\w-]+}$/.test(item.reference)) return [];
      const [key] = instances.targetsOf(instance, name);
      const target = key === undefined ? undefined : instances.minimal(key);
      const path = `/${name}${Array.isArray(value) ? `/${index}` : ''}/reference`;
      const pointedAt: Link['pointedAt'] = (reference, source = instance) =>
        patched(source, [{ op: 'replace', path, value: reference }]);
      return target ? [{ name, target, pointedAt }] : [];
    }),
  );
}
