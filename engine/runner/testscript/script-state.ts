import { LIMITS } from '../../base/limits.ts';
import { formatOf } from '../../fhir/sniff-resource.ts';
import type { Script, Selector, Variable } from '../../suites/testscript/script.ts';
import type { Validator } from '../../validation/validator.ts';
import type { Identity } from '../answer.ts';
import { shorten } from '../checks/breach.ts';
import type { Gateway } from '../gateway.ts';
import { TestEnded } from '../test-ended.ts';
import type { GeneratedValues } from './generated-values.ts';
import { type Message, messageOfText, type Performed } from './message.ts';
import { missingPrerequisite, scriptFault } from './script-fault.ts';
import { selectValues } from './select-values.ts';

/** What the scripts of one run share. */
export interface ScriptServices {
  /** Destination 1 first. */
  gateways: readonly Gateway[];
  validator: Validator;
  generated: GeneratedValues;
  scripts: readonly Script[];
}

/** Makes a value safe for the text around it. `before` is the template up to the placeholder. */
export type Escape = (value: string, before: string) => string;

const PLACEHOLDER = /\$\{([^{}]*)\}/g;

const inJson: Escape = (value) => JSON.stringify(value).slice(1, -1);
const inXml: Escape = (value) => value.replace(/[&<>"'\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
const inFhirPath: Escape = (value, before) => {
  const isInString = before.replace(/\\./gs, '').split("'").length % 2 === 0;
  return isInString ? value.replace(/[\\']/g, '\\$&') : value;
};

/** What one execution of a script knows: its variables, its fixtures, and the requests and responses so far. */
export class ScriptState {
  readonly script: Script;
  readonly services: ScriptServices;
  last: Performed | undefined;
  /** By `requestId` and `responseId`. */
  readonly messages = new Map<string, Message>();
  /** What the validator could not check in the current test, such as codes of an absent value set. */
  readonly unchecked = new Set<string>();
  /** For each destination, the resource that a fixture or a response stands for there. */
  readonly #identities = new Map<string, Identity>();
  readonly #inputs: ReadonlyMap<string, string>;
  readonly #variables: Map<string, Variable>;
  readonly #fixtures: Map<string, string>;
  readonly #generated = new Map<string, string>();
  readonly #resolving = new Set<string>();

  constructor(script: Script, services: ScriptServices, inputs: ReadonlyMap<string, string>) {
    this.script = script;
    this.services = services;
    this.#inputs = inputs;
    this.#variables = new Map(script.variables.map((variable) => [variable.name, variable]));
    this.#fixtures = new Map(script.fixtures.map(({ id, text }) => [id, text]));
  }

  identityOf(id: string, destination: number): Identity | undefined {
    return this.#identities.get(`${destination} ${id}`);
  }

  setIdentity(id: string, destination: number, identity: Identity): void {
    this.#identities.set(`${destination} ${id}`, identity);
  }

  /** A recorded request or response, or a fixture with its placeholders filled. */
  message(id: string): Message {
    const recorded = this.messages.get(id);
    if (recorded) return recorded;
    const text = this.#fixtures.get(id);
    if (text === undefined)
      throw missingPrerequisite(`"${id}" is neither a fixture nor the result of an operation that has run.`);
    const isXml = formatOf(text) === 'xml';
    const template = isXml ? text.replace(/<!--.*?-->/gs, '') : text;
    const filled = this.#once(`fixture "${id}"`, (place) => this.#fill(template, isXml ? inXml : inJson, place));
    return messageOfText(filled, {}, this.services.validator.model);
  }

  /** For quoting from a response. It masks before it shortens, since half a secret would not be recognised. */
  quote(text: string): string {
    return shorten(this.services.gateways.reduce((masked, { client }) => client.redact(masked), text));
  }

  latest(): Performed {
    if (this.last) return this.last;
    throw missingPrerequisite('No operation has been answered yet, so there is nothing to check.');
  }

  fill(template: string, escape: Escape = (value) => value): string {
    return this.#fill(template, escape, undefined);
  }

  select({ expression, path, headerField }: Selector, message: Message): string[] {
    const filled = {
      headerField,
      expression: expression && this.fill(expression, inFhirPath),
      path: path && this.fill(path),
    };
    return selectValues(filled, message, this.services.validator);
  }

  variable(name: string): string {
    const variable = this.#variables.get(name);
    const given = this.#inputs.get(name);
    if (given !== undefined) return given;
    if (!variable) throw scriptFault(`The script uses \${${name}}, which it does not define.`);
    return this.#once(`variable "${name}"`, (place) => this.#evaluate(variable, place));
  }

  #evaluate(variable: Variable, place: string): string {
    const { name, sourceId, defaultValue } = variable;
    const selector = variable.expression ?? variable.path ?? variable.headerField;
    const isThere = sourceId ? this.messages.has(sourceId) || this.#fixtures.has(sourceId) : this.last !== undefined;
    if (selector && (isThere || defaultValue === undefined)) {
      const [value] = this.select(variable, sourceId ? this.message(sourceId) : this.latest().response);
      // A server may answer a write with a Location and no body.
      const assigned = sourceId && /^(\w+[./])?id$/.test(selector) ? this.#assignedId(sourceId) : undefined;
      const found = assigned ?? value;
      if (found !== undefined) return found;
    }
    if (defaultValue !== undefined) return this.#fill(defaultValue, (value) => value, place);
    if (selector)
      throw missingPrerequisite(
        `The variable ${name} has no value: ${selector} finds nothing in ${sourceId ?? 'the last response'}.`,
      );
    throw new TestEnded(
      'inconclusive',
      'A variable of the script was not given',
      `The script needs a value for the variable ${name}. Give one and run it again.`,
    );
  }

  #assignedId(sourceId: string): string | undefined {
    return this.messages.has(sourceId) ? this.identityOf(sourceId, 1)?.id : undefined;
  }

  /** With a `place`, each made-up value is kept, so that a fixture or a default reads the same every time. */
  #fill(template: string, escape: Escape, place: string | undefined): string {
    return template.replace(PLACEHOLDER, (_, inner: string, offset: number) => {
      const name = inner.trim();
      const key = `${offset} ${place}`;
      const isDefined = this.#variables.has(name) || this.#inputs.has(name);
      const made = isDefined
        ? undefined
        : (this.#generated.get(key) ?? this.services.generated.valueOf(name, (date) => this.variable(date)));
      if (made !== undefined && place) this.#generated.set(key, made);
      return escape(made ?? this.variable(name), template.slice(0, offset));
    });
  }

  #once(place: string, resolve: (place: string) => string): string {
    if (this.#resolving.has(place)) throw scriptFault(`The ${place} is defined in terms of itself.`);
    if (this.#resolving.size > LIMITS.nestingDepth)
      throw scriptFault(`The ${place} lies too deep in a chain of variables.`);
    this.#resolving.add(place);
    try {
      const text = resolve(place);
      if (text.length > LIMITS.fileBytes) throw scriptFault(`The ${place} grows too large.`);
      return text;
    } finally {
      this.#resolving.delete(place);
    }
  }
}
