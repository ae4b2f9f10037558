import type { ElementDefinition, StructureDefinition } from '../../guides/conformance-types.ts';
import type { Definitions } from '../../guides/guide.ts';
import { ProfileNode } from './profile-node.ts';

/** Turns snapshots into element trees, each once. */
export class ProfileCompiler {
  readonly definitions: Definitions;
  readonly #roots = new Map<StructureDefinition, ProfileNode>();
  readonly #coreTypes = new Map<string, ProfileNode | undefined>();
  readonly #coreElements = new Map<string, ProfileNode | undefined>();

  constructor(definitions: Definitions) {
    this.definitions = definitions;
  }

  compile(structure: StructureDefinition): ProfileNode {
    let root = this.#roots.get(structure);
    if (root === undefined) {
      root = this.#build(structure, structure.snapshot.element, undefined);
      this.#roots.set(structure, root);
    }
    return root;
  }

  /** The unconstrained tree of a resource type or datatype. */
  coreType(type: string): ProfileNode | undefined {
    if (!this.#coreTypes.has(type)) {
      const structure = this.definitions.structure(type);
      this.#coreTypes.set(type, structure && this.compile(structure));
    }
    return this.#coreTypes.get(type);
  }

  /** The unconstrained element at a path within one core type, such as `Patient.contact.name`. */
  coreElement(path: string): ProfileNode | undefined {
    if (!this.#coreElements.has(path)) {
      const [type = '', ...names] = path.split('.');
      this.#coreElements.set(
        path,
        names.reduce((node, name) => node?.layout.byName.get(name), this.coreType(type)),
      );
    }
    return this.#coreElements.get(path);
  }

  /** A copy of a type profile's tree whose ids continue those of `host`. `elementId` picks a branch of it. */
  graft(structure: StructureDefinition, host: ProfileNode, elementId?: string): ProfileNode {
    const all = structure.snapshot.element;
    const branch = all.filter(({ id }) => id === elementId || id.startsWith(`${elementId}.`));
    return this.#build(structure, branch.length > 0 ? branch : all, host);
  }

  #build(structure: StructureDefinition, elements: ElementDefinition[], host: ProfileNode | undefined): ProfileNode {
    const [first = { id: structure.type, path: structure.type }, ...rest] = elements;
    const root = new ProfileNode(this, structure, first, { id: host?.id ?? first.id, host });
    const byId = new Map([[first.id, root]]);
    for (const element of rest) {
      const dot = element.id.lastIndexOf('.');
      const parent = byId.get(element.id.slice(0, dot));
      if (parent === undefined || byId.has(element.id)) continue;
      const sliced = slicedNodeOf(element.id, dot, byId);
      const node = new ProfileNode(this, structure, element, { id: parent.id + element.id.slice(dot), parent, sliced });
      (sliced?.slices ?? parent.ownChildren).push(node);
      byId.set(element.id, node);
    }
    return root;
  }
}

/** `a.b:x` is a slice of `a.b`, and `a.b:x/y` a re-slice of `a.b:x`. */
function slicedNodeOf(id: string, dot: number, byId: Map<string, ProfileNode>): ProfileNode | undefined {
  const colon = id.indexOf(':', dot);
  if (colon < 0) return undefined;
  const slash = id.lastIndexOf('/');
  return (slash > colon ? byId.get(id.slice(0, slash)) : undefined) ?? byId.get(id.slice(0, colon));
}
