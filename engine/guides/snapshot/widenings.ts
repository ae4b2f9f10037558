import type { TypeModel } from '../../fhir/type-model.ts';
import type { ElementDefinition } from '../conformance-types.ts';
import { lineageOf } from '../core/core-model.ts';
import { typeCodeOf } from '../element-types.ts';
import { upperBound } from './merge-element.ts';

/** The ways in which a differential allows what its base forbids, which no profile may do. */
export function* wideningsOf(base: ElementDefinition, change: ElementDefinition, model: TypeModel): Generator<string> {
  if ((change.min ?? Infinity) < (base.min ?? 0)) {
    yield `lowers the minimum from ${base.min} to ${change.min}; the base's applies`;
  }
  if (base.sliceName === undefined && change.max !== undefined && upperBound(change.max) > upperBound(base.max)) {
    yield `raises the maximum from ${base.max} to ${change.max}; the base's applies`;
  }
  if (base.binding?.strength === 'required' && (change.binding?.strength ?? 'required') !== 'required') {
    yield `weakens a required binding to ${change.binding?.strength}`;
  }
  // The releases disagree on the type of a resource's id.
  if (!base.type || base.base?.path === 'Resource.id') return;
  const allowed = base.type.flatMap((type) => [type.code, typeCodeOf(base, type)]);
  for (const { code } of change.type ?? []) {
    if (!lineageOf(code, model).some((type) => allowed.includes(type)))
      yield `has the type ${code}, which its base does not allow`;
  }
}
