import type { Builder } from './builder.ts';
import { partsIn, partsNamed, swapped, targetsOf, textAlong, withPart } from './part.ts';
import type { Part } from './part.ts';

const SEARCH_DEPTH = 3;

/** Each way to make the holder refer to a resource of this type, by a new reference or by re-pointing one. */
function* referringTo(holder: Part, type: string, text: string, builder: Builder, depth: number): Generator<Part> {
  if (holder.shape.type === 'Reference') {
    const [targets] = targetsOf(holder);
    const isOpen = !targets || targets.some((url) => url.endsWith('/Resource'));
    if (!isOpen && !builder.sources.referents.allowedBy(targetsOf(holder)).some((each) => each.type === type)) return;
    if (holder.shape.child('reference')?.max !== 0) yield builder.pointed(holder, text, type);
    return;
  }
  if (depth === 0) return;
  for (const slot of holder.shape.children) {
    const kind = ['Reference', 'CodeableReference', 'BackboneElement'].find((code) => slot.types.includes(code));
    if (!kind || slot.max === 0) continue;
    if (partsIn(holder, slot).length < slot.max) {
      const fresh = builder.make(holder, slot, {
        type: kind,
        marks: kind === 'CodeableReference' ? [['reference']] : [],
      });
      for (const next of referringTo(fresh, type, text, builder, depth - 1)) yield withPart(holder, next);
    }
    for (const old of partsIn(holder, slot)) {
      if (textAlong(old, 'reference')?.startsWith('#')) continue;
      for (const next of referringTo(old, type, text, builder, depth - 1)) yield swapped(holder, old, next);
    }
  }
}

/** A contained resource must be referred to by its container, or refer to it. */
export function* linkedToContained(container: Part, builder: Builder): Generator<Part> {
  const mentions = (part: Part, text: string): boolean =>
    part.value === text || part.parts.some((child) => mentions(child, text));
  for (const inner of partsNamed(container, 'contained')) {
    const text = `#${textAlong(inner, 'id')}`;
    if (mentions(container, text) || mentions(inner, '#')) continue;
    const links = referringTo(container, inner.shape.type, text, builder, SEARCH_DEPTH).take(6);
    const backLinks = referringTo(inner, container.shape.type, '#', builder, SEARCH_DEPTH)
      .take(2)
      .map((next) => swapped(container, inner, next));
    // Where no element can refer to it, an extension can.
    const slot = container.shape.child('extension');
    const extended = slot && slot.max > 0 && !slot.isClosed;
    const given = { valueReference: { reference: text } };
    for (const next of [links, backLinks, extended ? [builder.add(container, slot, { given })] : []]) {
      for (const linked of next) {
        const [further = linked] = linkedToContained(linked, builder);
        yield further;
      }
    }
    return;
  }
}
