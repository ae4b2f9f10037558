import { LIMITS } from '../../base/limits.ts';
import { containerOf, enclosingResource, type FhirNode, NO_NODES, resourceNode } from '../fhir-node.ts';
import { isResource, type JsonValue, type Resource } from '../json-value.ts';
import type { Regex } from '../regex.ts';
import type { TypeModel } from '../type-model.ts';
import { UCUM_SYSTEM } from '../ucum.ts';
import { FhirPathError } from './fhirpath-error.ts';
import type { ReferenceLibrary } from './reference-library.ts';
import { type Nodes, stringResult, untypedNode } from './values.ts';

export type Focus = Resource | FhirNode;
type Variable = FhirNode | JsonValue | undefined;

/** A hook that answers `undefined` cannot tell, which makes the expression unchecked. */
export interface EvaluationOptions {
  /** These three are found from the focus and its parents unless given. */
  resource?: Focus | undefined;
  rootResource?: Focus | undefined;
  context?: Focus | undefined;
  variables?: Readonly<Record<string, Variable | readonly Variable[]>> | undefined;
  /** Asked for what is neither contained nor in an enclosing Bundle. */
  resolve?: ((reference: string, from: FhirNode) => Focus | undefined) | undefined;
  memberOf?: ((node: FhirNode, valueSet: string) => boolean | undefined) | undefined;
  conformsTo?: ((node: FhirNode, profile: string) => boolean | undefined) | undefined;
  inSlice?: ((node: FhirNode, profile: string, slice: string) => boolean | undefined) | undefined;
  /** Lowers or raises the time limit. */
  milliseconds?: number | undefined;
}

/** What all the evaluations of one engine share. */
export interface Services {
  readonly model: TypeModel;
  readonly library: ReferenceLibrary;
  regex(pattern: string): Regex;
}

export interface Scope {
  /** `$this` */
  readonly focus: Nodes;
  readonly index: number | undefined;
  readonly total: Nodes | undefined;
  /** Set by `defineVariable()`. */
  defined: ReadonlyMap<string, Nodes> | undefined;
  readonly run: Run;
}

/** A compiled expression. */
export type Step = (scope: Scope) => Nodes;

export function scopeOn(focus: Nodes, outer: Scope, index = outer.index, total = outer.total): Scope {
  return { focus, index, total, defined: outer.defined, run: outer.run };
}

export const ANCHORS = ['resource', 'rootResource', 'context'] as const;
export type Anchor = (typeof ANCHORS)[number];

const WORK_BETWEEN_CLOCK_READINGS = 5000;
const CONSTANTS = new Map([
  ['ucum', UCUM_SYSTEM],
  ['sct', 'http://snomed.info/sct'],
  ['loinc', 'http://loinc.org'],
]);

/** The state of one evaluation. */
export class Run {
  readonly services: Services;
  readonly options: EvaluationOptions;
  /** A reference whose target was needed and is not at hand. */
  unresolved: string | undefined;
  private readonly start: FhirNode;
  private given: Partial<Record<Anchor, FhirNode>> | undefined;
  private work = 0;
  private startTime: number | undefined;

  constructor(services: Services, start: FhirNode, options: EvaluationOptions) {
    this.services = services;
    this.start = start;
    this.options = options;
  }

  anchor(name: Anchor): FhirNode | undefined {
    const given = this.options[name];
    if (given) return isResource(given) ? ((this.given ??= {})[name] ??= resourceNode(given)) : given;
    if (name === 'context') return this.start;
    if (name === 'resource') return enclosingResource(this.start);
    const resource = this.anchor('resource');
    return resource && containerOf(resource);
  }

  variable(name: string): Nodes {
    const { variables } = this.options;
    if (variables && Object.hasOwn(variables, name)) return nodesFrom(variables[name]);
    if (name.startsWith('vs-')) return stringResult(`http://hl7.org/fhir/ValueSet/${name.slice(3)}`);
    if (name.startsWith('ext-')) return stringResult(`http://hl7.org/fhir/StructureDefinition/${name.slice(4)}`);
    if (CONSTANTS.has(name)) return stringResult(CONSTANTS.get(name));
    throw new FhirPathError(`The variable %${name} is not defined.`);
  }

  /** Accounts for work done, and ends an evaluation that has run away. */
  spend(work: number): void {
    this.work += work;
    if (this.work < WORK_BETWEEN_CLOCK_READINGS) return;
    this.work = 0;
    const limit = this.options.milliseconds ?? LIMITS.expressionMilliseconds;
    this.startTime ??= performance.now();
    if (performance.now() - this.startTime > limit) {
      throw new FhirPathError(`The expression ran for longer than the limit of ${limit} ms.`);
    }
  }
}

export function refuseOversize(items: number): void {
  if (items <= LIMITS.expressionItems) return;
  throw new FhirPathError(`The expression makes a collection of more than ${LIMITS.expressionItems} items.`);
}

export function nodeFrom(focus: Focus): FhirNode {
  return 'resourceType' in focus ? resourceNode(focus) : focus;
}

function nodesFrom(variable: Variable | readonly Variable[]): Nodes {
  if (variable === undefined || variable === null) return NO_NODES;
  if (Array.isArray(variable)) return variable.flatMap(nodesFrom);
  const isNode = typeof variable === 'object' && 'typePath' in variable && !isResource(variable);
  return [isNode ? (variable as FhirNode) : untypedNode(variable as JsonValue)];
}
