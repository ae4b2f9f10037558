import type { JsonObject, Resource } from '../fhir/json-value.ts';

// The parts of the conformance resources that the engine reads. Choice properties such as `fixedUri` come through
// the index signature.

export type ElementType = JsonObject & { code: string; profile?: string[]; targetProfile?: string[] };

export type Constraint = JsonObject & {
  key: string;
  severity: 'error' | 'warning';
  human?: string;
  expression?: string;
  source?: string;
};

export type Discriminator = JsonObject & {
  type: 'value' | 'pattern' | 'exists' | 'type' | 'profile' | 'position';
  path: string;
};

export type Slicing = JsonObject & {
  discriminator?: Discriminator[];
  ordered?: boolean;
  rules: 'open' | 'closed' | 'openAtEnd';
};

export type Binding = JsonObject & {
  strength: 'required' | 'extensible' | 'preferred' | 'example';
  valueSet?: string;
};

export type ElementDefinition = JsonObject & {
  id: string;
  path: string;
  sliceName?: string;
  short?: string;
  min?: number;
  max?: string;
  base?: JsonObject & { path: string; min: number; max: string };
  contentReference?: string;
  type?: ElementType[];
  slicing?: Slicing;
  constraint?: Constraint[];
  binding?: Binding;
  maxLength?: number;
  mustSupport?: boolean;
  isModifier?: boolean;
  isSummary?: boolean;
  example?: JsonObject[];
};

export type StructureDefinition = Resource & {
  url: string;
  version?: string;
  name: string;
  title?: string;
  type: string;
  kind: 'primitive-type' | 'complex-type' | 'resource' | 'logical';
  abstract?: boolean;
  derivation?: 'specialization' | 'constraint';
  baseDefinition?: string;
  context?: (JsonObject & { type: 'fhirpath' | 'element' | 'extension'; expression: string })[];
  contextInvariant?: string[];
  snapshot: JsonObject & { element: ElementDefinition[] };
  differential?: JsonObject & { element: ElementDefinition[] };
};

export type SearchParameter = Resource & {
  url: string;
  code: string;
  base: string[];
  type: 'number' | 'date' | 'string' | 'token' | 'reference' | 'composite' | 'quantity' | 'uri' | 'special';
  expression?: string;
  target?: string[];
  component?: (JsonObject & { definition: string; expression: string })[];
};
