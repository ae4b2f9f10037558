import type { Resource } from '../../../fhir/json-value.ts';
import { applyPatch } from '../../../suites/patch.ts';
import { MADE_UP_NAMES, renamePlaceholders } from '../../../suites/placeholders.ts';
import type { Patch } from '../../../suites/step-schema.ts';
import { isError } from '../../../validation/finding.ts';
import type { GenerationContext, Instance } from '../../context.ts';

export function isValid(instance: Instance, { instances, validator }: GenerationContext): boolean {
  const profiles = instance.profile ? [instance.profile] : [];
  return !validator.validate(instances.sample(instance), { profiles }).some(isError);
}

export function patched(instance: Instance, patch: Patch): Instance {
  return { ...instance, resource: applyPatch(instance.resource, patch) };
}

/** A copy with made-up values of its own, so that it is no duplicate of another copy in the same test. */
export function relabelled(resource: Resource, label: string): Resource {
  return renamePlaceholders(resource, ({ name, text }) => (MADE_UP_NAMES.has(name) ? `${text}:${label}` : text));
}
