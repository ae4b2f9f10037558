import { LIMITS } from '../base/limits.ts';
import { FormatError, NotReadError } from './format-error.ts';
import { type JsonObject, type JsonValue, numberFrom, setProperty } from './json-value.ts';
import type { FormatProblem, Position } from './parsed-resource.ts';
import { addSource, type SourceMap } from './source-map.ts';
import { positionFinder } from './text-positions.ts';

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const WORD = /[\w.+-]{1,30}/y;
// oxlint-disable-next-line no-control-regex -- JSON forbids exactly these inside a string.
const PLAIN_CHARACTERS = /[^"\\\u0000-\u001f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const SPACE = /[ \t\r\n]*/y;
const COMMENT = /\/\/[^\r\n]*|\/\*[^]*?\*\//y;
const KEYWORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** Reads JSON character by character, to say what `JSON.parse` cannot: spellings, repeated keys, causes and positions. */
export class StrictJsonReader {
  /** Comments, trailing commas and repeated keys: reading goes on past them. */
  readonly problems: FormatProblem[] = [];
  private readonly text: string;
  private readonly positionAt: (offset: number) => Position;
  private offset = 0;

  constructor(text: string) {
    this.text = text;
    this.positionAt = positionFinder(text);
  }

  /** Fills in `sources`, if given. */
  read(sources?: SourceMap): JsonValue {
    if (this.peek() === undefined)
      throw new FormatError('The text is empty', 'Check that the file was saved in full.', this.positionAt(0));
    if (sources) sources.offset = this.offset;
    const value = this.readValue(1, sources);
    if (this.peek() !== undefined) {
      this.fail('More text follows the end of the JSON', 'Keep one resource per file, or put them in a Bundle.');
    }
    return value;
  }

  private readValue(depth: number, sources: SourceMap | undefined): JsonValue {
    const first = this.peek();
    if (first === '"') return this.readString();
    if (first === '{' || first === '[') {
      if (depth > LIMITS.nestingDepth) {
        const reason = `The JSON is nested deeper than the limit of ${LIMITS.nestingDepth} levels`;
        throw new NotReadError(reason, 'Flatten it.', this.positionAt(this.offset));
      }
      return first === '{' ? this.readObject(depth, sources) : this.readArray(depth, sources);
    }
    const start = this.offset;
    if (this.skip(NUMBER)) return numberFrom(this.text.slice(start, this.offset));
    this.skip(WORD);
    const keyword = KEYWORDS.get(this.text.slice(start, this.offset));
    if (keyword !== undefined) return keyword;
    this.offset = start;
    return this.expected('a value');
  }

  private readObject(depth: number, sources: SourceMap | undefined): JsonObject {
    const object: JsonObject = {};
    for (let more = this.open('}'); more; more = this.next('}')) {
      if (this.peek() !== '"') this.expected('a property name in double quotes');
      const start = this.offset;
      const key = this.readString();
      if (this.peek() !== ':') this.expected('a colon');
      this.offset++;
      if (Object.hasOwn(object, key)) {
        this.report(`The property "${key}" appears more than once in one object`, start);
        this.readValue(depth + 1, undefined);
      } else {
        setProperty(object, key, this.readValue(depth + 1, sources && addSource(sources, key, start)));
      }
    }
    return object;
  }

  private readArray(depth: number, sources: SourceMap | undefined): JsonValue[] {
    const items: JsonValue[] = [];
    for (let more = this.open(']'); more; more = this.next(']')) {
      items.push(this.readValue(depth + 1, sources && addSource(sources, items.length, this.offset)));
    }
    return items;
  }

  private open(closer: string): boolean {
    this.offset++;
    return !this.take(closer);
  }

  private next(closer: string): boolean {
    if (this.take(closer)) return false;
    const comma = this.offset;
    if (!this.take(',')) this.expected(`a comma or ${closer}`);
    if (!this.take(closer)) return true;
    this.report(`JSON does not allow a comma before ${closer}`, comma);
    return false;
  }

  private readString(): string {
    const start = this.offset++;
    let hasEscapes = false;
    for (this.skip(PLAIN_CHARACTERS); this.text[this.offset] !== '"'; this.skip(PLAIN_CHARACTERS)) {
      if (this.offset >= this.text.length) this.expected('a closing quote');
      if (this.text[this.offset] !== '\\') {
        this.fail('A JSON string holds a raw line break or control character', 'Close the string, or escape it.');
      }
      if (!this.skip(ESCAPE)) this.fail('A JSON string holds an invalid escape', 'Write a backslash as \\\\.');
      hasEscapes = true;
    }
    this.offset++;
    if (hasEscapes) return JSON.parse(this.text.slice(start, this.offset)) as string;
    return this.text.slice(start + 1, this.offset - 1);
  }

  /** The next character that is neither space nor comment. */
  private peek(): string | undefined {
    for (;;) {
      if (this.text.charCodeAt(this.offset) <= 0x20) this.skip(SPACE);
      const start = this.offset;
      if (this.text[start] !== '/' || !this.skip(COMMENT)) return this.text[start];
      this.report('JSON does not allow comments', start);
    }
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.offset++;
    return true;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  private report(message: string, offset: number): void {
    if (this.problems.length >= LIMITS.formatProblems) return;
    this.problems.push({ severity: 'error', message, ...this.positionAt(offset) });
  }

  private expected(what: string): never {
    const start = this.offset;
    if (start >= this.text.length) {
      this.fail(`The JSON is cut short: it ends where ${what} should be`, 'Get the complete text.');
    }
    const found = this.text.slice(start, this.skip(WORD) ? this.offset : start + 1);
    this.offset = start;
    const shown = /^[\p{C}\p{Z}]/u.test(found) ? `the character U+${hexOf(found)}` : found;
    return this.fail(`The JSON is malformed: expected ${what} but found ${shown}`, 'Correct the text there.');
  }

  private fail(reason: string, remedy: string): never {
    throw new FormatError(reason, remedy, this.positionAt(this.offset));
  }
}

function hexOf(character: string): string {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}
