import type { Resource } from '../../fhir/json-value.ts';
import { FHIR_VERSIONS, type FhirVersion } from '../../fhir/versions.ts';
import { CORE_STRUCTURE_BASE } from '../canonical.ts';
import type { ElementDefinition } from '../conformance-types.ts';
import { choiceName, typeCodeOf } from '../element-types.ts';
import type { Definitions } from '../guide.ts';
import { childNamed, treeOf, type ElementNode } from '../snapshot/element-tree.ts';

// Every element of another release is implicitly an extension: https://hl7.org/fhir/R5/versions.html#extensions
const CROSS_VERSION_URL = /^http:\/\/hl7\.org\/fhir\/(\d\.\d)\/StructureDefinition\/extension-(\w+)\.(.+)$/;
const INFRASTRUCTURE = new Set(['id', 'extension', 'modifierExtension']);

/** The differential that such a URL implies. Bindings are left out, as their value sets belong to the other release. */
export function crossVersionExtension(
  url: string,
  here: Definitions,
  releaseOf: (version: FhirVersion) => Definitions,
): Resource | undefined {
  const [, stated, type = '', path = ''] = CROSS_VERSION_URL.exec(url) ?? [];
  const version = FHIR_VERSIONS.find((known) => known === stated && known !== here.fhirVersion);
  if (!version) return undefined;

  let node = treeOf(releaseOf(version).structure(type)?.snapshot.element ?? []);
  for (const name of path.replace(/\[x\]|%5Bx%5D/gi, '').split('.')) {
    node = node && (childNamed(node, name) ?? childNamed(node, `${name}[x]`));
  }
  if (!node) return undefined;

  const { short, max, isModifier } = node.element;
  return {
    resourceType: 'StructureDefinition',
    url,
    name: `${type}.${path}`,
    kind: 'complex-type',
    type: 'Extension',
    derivation: 'constraint',
    baseDefinition: `${CORE_STRUCTURE_BASE}Extension`,
    context: [
      { type: 'element', expression: 'Element' },
      { type: 'element', expression: 'Resource' },
    ],
    differential: {
      element: [{ ...at('Extension'), short, max, isModifier }, ...contentOf(node, 'Extension', url, here)],
    },
  };
}

function at(id: string): ElementDefinition {
  return { id, path: id.replace(/:[^.]*/g, '') };
}

function contentOf(
  { element, children }: ElementNode,
  id: string,
  url: string,
  here: Definitions,
): ElementDefinition[] {
  const fixedUrl = { ...at(`${id}.url`), fixedUri: url };
  if (children.length > 0) {
    const parts = children
      .filter(({ name }) => !INFRASTRUCTURE.has(name))
      .flatMap((child) => {
        const sliceName = child.name.replace('[x]', '');
        const sliceId = `${id}.extension:${sliceName}`;
        return [{ ...at(sliceId), sliceName, max: child.element.max }, ...contentOf(child, sliceId, sliceName, here)];
      });
    return [...parts, fixedUrl, { ...at(`${id}.value[x]`), max: '0' }];
  }
  const codes = (element.type ?? []).map((type) => typeCodeOf(element, type));
  const values = here.model.childrenOf('Extension');
  // A type that this release lacks is written in several ways, so its form is left open.
  if (codes.length === 0 || !codes.every((code) => values?.has(choiceName('value', code)))) return [fixedUrl];
  return [fixedUrl, { ...at(`${id}.value[x]`), type: codes.map((code) => ({ code })) }];
}
