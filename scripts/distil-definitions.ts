// Distils HL7's npm packages into the packs under dist/definitions. A pack that is current is left alone.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '../engine/base/installation.ts';
import { stringOf, type Resource } from '../engine/fhir/json-value.ts';
import { CORE_STRUCTURE_BASE } from '../engine/guides/canonical.ts';
import type { SearchParameter, StructureDefinition } from '../engine/guides/conformance-types.ts';
import { PACK_NAMES, packPath, type CoreType, type PackHeader } from '../engine/guides/core/core-pack.ts';
import { flatten, treeOf } from '../engine/guides/snapshot/element-tree.ts';
import { openStore, writeStore } from '../engine/guides/store.ts';
import { stripProse } from './distil/strip-prose.ts';
import { usefulExpansion } from './distil/useful-expansion.ts';

interface Recipe {
  pack: string;
  source: string;
  expansions?: string;
}

const RECIPES: Recipe[] = [
  // npm does not serve R4's core package; the examples package holds the same definitions.
  { pack: PACK_NAMES['4.0'].core, source: 'hl7.fhir.r4.examples', expansions: 'hl7.fhir.r4.expansions' },
  { pack: PACK_NAMES['4.3'].core, source: 'hl7.fhir.r4b.core', expansions: 'hl7.fhir.r4.expansions' },
  { pack: PACK_NAMES['5.0'].core, source: 'hl7.fhir.r5.core', expansions: 'hl7.fhir.r5.expansions' },
  { pack: PACK_NAMES['4.0'].terminology, source: 'hl7.terminology.r4' },
  { pack: PACK_NAMES['5.0'].terminology, source: 'hl7.terminology.r5' },
  { pack: PACK_NAMES['4.0'].extensions, source: 'hl7.fhir.uv.extensions.r4' },
  { pack: PACK_NAMES['5.0'].extensions, source: 'hl7.fhir.uv.extensions.r5' },
];

const DEFINITION_FILE =
  /^(StructureDefinition|ValueSet|CodeSystem|SearchParameter|OperationDefinition|CompartmentDefinition)-.*\.json$/;

function packageFile(name: string, file: string): string {
  return installedPath('node_modules', name, file);
}

function readResource(path: string): Resource {
  return JSON.parse(readFileSync(path, 'utf8').trimStart()) as Resource;
}

function stampOf({ source, expansions }: Recipe): string {
  const helpers = join(import.meta.dirname, 'distil');
  const inputs = [
    import.meta.filename,
    installedPath('engine', 'guides', 'snapshot', 'element-tree.ts'),
    ...readdirSync(helpers).map((file) => join(helpers, file)),
    ...[source, expansions ?? source].map((name) => packageFile(name, 'package.json')),
  ];
  return inputs.reduce((hash, path) => hash.update(readFileSync(path)), createHash('sha256')).digest('hex');
}

function* definitionsOf({ source, expansions }: Recipe): Generator<Resource & { url: string }> {
  for (const file of readdirSync(packageFile(source, '.')).sort()) {
    if (!DEFINITION_FILE.test(file)) continue;
    const resource = readResource(packageFile(source, file));
    if (typeof resource.url !== 'string') continue;
    if (resource.resourceType === 'StructureDefinition' && !resource.snapshot) continue;
    stripProse(resource);
    if (resource.derivation === 'constraint') regularise(resource as StructureDefinition);
    if (expansions && existsSync(packageFile(expansions, file))) {
      resource.expansion = usefulExpansion({
        ...readResource(packageFile(expansions, file)),
        compose: resource.compose,
      });
    }
    yield resource as Resource & { url: string };
  }
}

/** Some core profiles name elements that they do not slice. They get the same form as a guide's snapshots. */
function regularise({ snapshot }: StructureDefinition): void {
  const tree = treeOf(snapshot.element);
  if (tree) snapshot.element = flatten(tree);
}

function coreTypeOf(structure: StructureDefinition): CoreType[] {
  if (structure.derivation === 'constraint' || structure.kind === 'logical') return [];
  const base = structure.baseDefinition?.slice(CORE_STRUCTURE_BASE.length);
  return [{ name: structure.type, kind: structure.kind, isAbstract: structure.abstract === true, base }];
}

/** The releases also hold samples of the SearchParameter resource, which are no part of their search API. */
function basesOf(parameter: SearchParameter): string[] {
  return /^(example|filter$)/.test(stringOf(parameter.id) ?? '') ? [] : (parameter.base ?? []);
}

function distil(recipe: Recipe, stamp: string): void {
  const header: PackHeader = { stamp, positions: {}, types: [], searchParameters: {} };
  const texts: string[] = [];
  for (const resource of definitionsOf(recipe)) {
    const position = texts.push(JSON.stringify(resource)) - 1;
    (header.positions[resource.resourceType] ??= {})[resource.url] = position;
    if (resource.resourceType === 'StructureDefinition')
      header.types.push(...coreTypeOf(resource as StructureDefinition));
    if (resource.resourceType !== 'SearchParameter') continue;
    for (const base of basesOf(resource as SearchParameter)) (header.searchParameters[base] ??= []).push(position);
  }
  writeStore(packPath(recipe.pack), header, texts);
  console.error(`Distilled ${texts.length} definitions from ${recipe.source}.`);
}

for (const recipe of RECIPES) {
  const stamp = stampOf(recipe);
  if (openStore<PackHeader>(packPath(recipe.pack))?.header.stamp !== stamp) distil(recipe, stamp);
}
