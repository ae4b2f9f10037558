import { listOf } from '../../fhir/json-value.ts';
import type { Builder } from './builder.ts';
import { lineOf, partAt, replacedAt, targetsOf, textAlong, withPart } from './part.ts';
import type { Address, Part } from './part.ts';

/** The instance with a reference in the form that its element demands: to a version, or to a contained resource. */
export function* inDemandedForm(root: Part, address: Address, builder: Builder): Generator<Part> {
  const reference = partAt(root, address);
  if (reference.shape.type !== 'Reference') return;
  const types = reference.shape.nodes.flatMap((node) => node.types).map(({ definition }) => definition);
  const [, fixture] = /^\$\{([\w-]+)\}$/.exec(textAlong(reference, 'reference') ?? '') ?? [];
  if (fixture !== undefined && types.some(({ versioning }) => versioning === 'specific')) {
    const text = `\${${fixture}}/_history/\${${fixture}.versionId}`;
    yield replacedAt(root, address, builder.set(reference, 'reference', text));
  }
  if (!types.some(({ aggregation }) => listOf(aggregation).includes('contained'))) return;

  const depth = lineOf(root, address).findLastIndex(({ shape, slot }) => shape.isResource && slot.name !== 'contained');
  const above = address.slice(0, depth);
  const container = partAt(root, above);
  const slot = container.shape.child('contained');
  if (!slot) return;
  for (const { key, type } of builder.sources.referents.allowedBy(targetsOf(reference)).slice(0, 2)) {
    const profile = key === type ? undefined : builder.definitions.structure(key);
    const inner = builder.make(container, slot, { type, profile });
    const pointed = replacedAt(root, address, builder.pointed(reference, `#${textAlong(inner, 'id')}`, type));
    yield replacedAt(pointed, above, withPart(partAt(pointed, above), inner));
  }
}
