import { listOf, objectsOf, type Resource } from '../../fhir/json-value.ts';
import type { Definitions } from '../../guides/guide.ts';
import type { Searcher } from '../../search/searcher.ts';
import { refusal } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';

export const COMPARTMENT_TYPES = ['Patient', 'Encounter', 'RelatedPerson', 'Practitioner', 'Device'];

export function compartmentUrl(type: string): string {
  return `http://hl7.org/fhir/CompartmentDefinition/${type.charAt(0).toLowerCase()}${type.slice(1)}`;
}

function linksTo(ownerType: string, type: string, definitions: Definitions): string[] {
  const definition = definitions.find('CompartmentDefinition', compartmentUrl(ownerType));
  if (!definition) throw refusal(404, 'not-supported', `There is no ${ownerType} compartment.`);
  return listOf(objectsOf(definition.resource).find(({ code }) => code === type)?.param).map(String);
}

/** Tells whether a resource of this type is the compartment's owner or is linked to it (compartmentdefinition.html). */
export function compartmentTest(
  { guide, index }: SandboxState,
  searcher: Searcher,
  owner: { type: string; id: string },
  type: string,
): (resource: Resource) => boolean {
  const links = linksTo(owner.type, type, guide.definitions).flatMap((code) => {
    const parameter = index.catalog.of(type).get(code);
    return parameter ? [searcher.matcherFor({ kind: 'value', parameter, values: [`${owner.type}/${owner.id}`] })] : [];
  });
  return (resource) =>
    (type === owner.type && resource.id === owner.id) || links.some((isLinked) => isLinked(resource));
}
