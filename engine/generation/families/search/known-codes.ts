import type { FhirNode } from '../../../fhir/fhir-node.ts';
import type { SearchParameter } from '../../../guides/conformance-types.ts';
import type { ValueIndex } from '../../../search/value-index.ts';
import { asLiteral } from '../../../suites/placeholders.ts';
import type { ProfileNode } from '../../../validation/profile/profile-node.ts';
import type { GenerationContext } from '../../context.ts';
import type { Seed } from './seed.ts';
import type { Coding } from './trial-values.ts';

/** Servers hide what is marked as a mistake, and treat the others as no value. */
const AVOIDED = /^(entered-in-error|unknown|not-done|UNK|NI|_.*)$/;

function definitionOf(node: FhirNode, root: ProfileNode | undefined): ProfileNode | undefined {
  if (!node.parent) return root;
  const siblings = definitionOf(node.parent, root)?.children(node.parent.type) ?? [];
  const element = siblings.find((each) => each.propertyName(node.type) === node.name);
  const url = node.type === 'Extension' ? (node.value as { url?: string }).url : undefined;
  return element?.slices.find(({ types }) => url !== undefined && types[0]?.profiles.includes(url)) ?? element;
}

/** Real codes for an element: from the profile's binding, the guide's examples, and then the core binding. */
export function knownCodes(
  { guide, validator }: GenerationContext,
  index: ValueIndex,
  { instance, type }: Seed,
  parameter: SearchParameter,
  node: FhirNode,
): Coding[] {
  const boundIn = (key: string): Coding[] => {
    const structure = guide.definitions.structure(key);
    const element = definitionOf(node, structure && validator.profiles.compile(structure));
    const valueSet = element?.element.binding?.valueSet;
    return valueSet ? validator.terminology.sampleCodes(valueSet, element?.structure).slice(0, 12) : [];
  };
  const used = guide.examples
    .filter(({ resource }) => resource.resourceType === type)
    .flatMap(({ resource }) => index.valuesOf(resource, parameter))
    .flatMap((value) => (value.kind === 'token' && value.code ? [{ system: value.system, code: value.code }] : []));
  const all = [...(instance.profile ? boundIn(instance.profile) : []), ...used, ...boundIn(type)];
  const distinct = new Map(all.map(({ system, code }) => [code, asLiteral({ system, code })]));
  return [...distinct.values()].filter(({ code }) => !AVOIDED.test(code));
}
