import { hash } from 'node:crypto';
import type { JsonObject } from '../../../fhir/json-value.ts';
import { formatOf } from '../../../fhir/sniff-resource.ts';
import type { Fixture, Suite } from '../../suite-schema.ts';

/** Thrown for a test that no TestScript would judge as the suite does. The message completes "Not exported: ...". */
export class NotExpressible extends Error {}

/** What the scripts of one export share. */
export interface ExportContext {
  suite: Suite;
  fixtures: ReadonlyMap<string, Fixture>;
  /** The types that are known to exist, since a test may well ask for one that does not. */
  resourceTypes: ReadonlySet<string>;
  /** The features that the guide demands with SHALL. */
  required: ReadonlySet<string>;
  /** Counts up through the export, so that no two scripts make up the same value. */
  nextSerial(): number;
}

/** The declarations of one script, gathered as its actions are written. */
export class ScriptDraft {
  readonly context: ExportContext;
  /** By path in the export. */
  readonly files = new Map<string, string>();
  readonly fixtures = new Map<string, JsonObject>();
  readonly variables = new Map<string, JsonObject>();
  /** Ids by canonical URL. */
  readonly profiles = new Map<string, string>();
  /** The responses that may name a resource to delete, oldest first. */
  readonly created = new Set<string>();
  #count = 0;

  constructor(context: ExportContext) {
    this.context = context;
  }

  get isR5(): boolean {
    return this.context.suite.manifest.guide.fhirVersion === '5.0';
  }

  operationCode(code: string): JsonObject {
    if (!this.isR5) return { system: 'http://terminology.hl7.org/CodeSystem/testscript-operation-codes', code };
    return { system: 'http://hl7.org/fhir/restful-interaction', code: code === 'validate' ? 'operation' : code };
  }

  /** A valid FHIR id that is unique in the script and still tells what it is for. */
  newId(name: string): string {
    this.#count += 1;
    return `${name.replaceAll('_', '-').slice(0, 50)}-${this.#count}`;
  }

  addFixture(name: string, text: string): string {
    const id = this.newId(name);
    const path = `fixtures/${hash('sha256', text).slice(0, 20)}.${formatOf(text)}`;
    this.files.set(path, text);
    this.fixtures.set(id, { id, autocreate: false, autodelete: false, resource: { reference: `../${path}` } });
    return id;
  }

  /** Gives the placeholder that stands for it. */
  addVariable(name: string, definition: JsonObject): string {
    if (!this.variables.has(name)) this.variables.set(name, { name, ...definition });
    return `\${${name}}`;
  }

  addProfile(urlOrType: string): string {
    const url = urlOrType.includes(':') ? urlOrType : `http://hl7.org/fhir/StructureDefinition/${urlOrType}`;
    const id = this.profiles.get(url) ?? this.newId('profile');
    this.profiles.set(url, id);
    return id;
  }

  /** Runs the work, and takes back what it declared if it throws. */
  attempt<Value>(work: () => Value): Value {
    const parts = [this.files, this.fixtures, this.variables, this.profiles, this.created];
    const sizes = parts.map(({ size }) => size);
    try {
      return work();
    } catch (error) {
      for (const [index, part] of parts.entries())
        for (const key of [...part.keys()].slice(sizes[index])) part.delete(key);
      throw error;
    }
  }
}
