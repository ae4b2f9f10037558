import { LIMITS } from '../../base/limits.ts';
import { FhirPathError } from './fhirpath-error.ts';
import type { BinaryOperator, Expression } from './syntax-tree.ts';
import { type Token, tokenize } from './tokenize.ts';

/** Loosest first: https://hl7.org/fhirpath/N1/#operator-precedence */
const LEVELS = [
  'implies',
  'or xor',
  'and',
  'in contains',
  '= != ~ !~',
  '< <= > >=',
  '|',
  'is as',
  '+ - &',
  '* / div mod',
];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((operator) => [operator, rank])));
const CALENDAR_UNIT = /^(year|month|week|day|hour|minute|second|millisecond)s?$/;
const RESERVED = new Set(['and', 'or', 'xor', 'implies']);

/** Throws `FhirPathError` with the position of a syntax error. */
export function parseExpression(source: string): Expression {
  return new Parser(source).parse();
}

class Parser {
  private readonly tokens: Token[];
  private readonly end: Token;
  private position = 0;
  private depth = 0;

  constructor(source: string) {
    this.tokens = tokenize(source);
    this.end = { kind: 'end', text: '', offset: source.length };
  }

  parse(): Expression {
    const expression = this.expression(0);
    if (this.next !== this.end) this.expected('an operator');
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.position] ?? this.end;
  }

  private expression(minimum: number): Expression {
    if (++this.depth > LIMITS.nestingDepth) {
      throw new FhirPathError(`The expression is nested deeper than the limit of ${LIMITS.nestingDepth} levels.`);
    }
    let left = this.operand();
    for (;;) {
      const { kind, text } = this.next;
      const rank = kind === 'word' || kind === 'symbol' ? PRECEDENCE.get(text) : undefined;
      if (rank === undefined || rank < minimum) break;
      this.position++;
      if (text === 'is' || text === 'as') left = { kind: 'type', operator: text, type: this.typeName(), input: left };
      else left = { kind: 'binary', operator: text as BinaryOperator, left, right: this.expression(rank + 1) };
    }
    this.depth--;
    return left;
  }

  private operand(): Expression {
    for (const operator of ['+', '-'] as const) {
      if (this.take(operator)) return { kind: 'unary', operator, operand: this.expression(LEVELS.length) };
    }
    let input = this.term();
    for (;;) {
      if (this.take('.')) input = this.invocation(input);
      else if (this.take('[')) input = { kind: 'indexer', input, index: this.closedBy(']', this.expression(0)) };
      else return input;
    }
  }

  private term(): Expression {
    if (this.take('(')) return this.closedBy(')', this.expression(0));
    if (this.take('{')) return this.closedBy('}', { kind: 'empty' });
    if (this.take('%')) return { kind: 'variable', name: this.next.kind === 'string' ? this.advance() : this.name() };
    const { kind, text } = this.next;
    if (kind === 'string') return { kind: 'literal', type: 'String', text: this.advance() };
    if (kind === 'number') return this.numeric(this.advance());
    if (kind === 'moment') return moment(this.advance().slice(1));
    if (kind === 'word' && (text === 'true' || text === 'false')) {
      return { kind: 'literal', type: 'Boolean', text: this.advance() };
    }
    if (kind === 'word' && RESERVED.has(text)) this.expected('a name or a value');
    return this.invocation(undefined);
  }

  private numeric(text: string): Expression {
    if (text.endsWith('L')) return { kind: 'literal', type: 'Long', text: text.slice(0, -1) };
    const isCalendarUnit = this.next.kind === 'word' && CALENDAR_UNIT.test(this.next.text);
    if (isCalendarUnit || this.next.kind === 'string')
      return { kind: 'quantity', text, unit: this.advance(), isCalendarUnit };
    return { kind: 'literal', type: text.includes('.') ? 'Decimal' : 'Integer', text };
  }

  private invocation(input: Expression | undefined): Expression {
    const special = (['this', 'index', 'total'] as const).find((kind) => this.next.text === `$${kind}`);
    if (special) {
      this.position++;
      return special === 'this' && input ? input : { kind: special };
    }
    const name = this.name();
    const on = input && { input };
    if (!this.take('(')) return { kind: 'member', name, ...on };
    if (name === 'is' || name === 'as' || name === 'ofType') {
      return this.closedBy(')', { kind: 'type', operator: name, type: this.typeName(), ...on });
    }
    const args: Expression[] = [];
    if (this.take(')')) return { kind: 'call', name, args, ...on };
    do args.push(this.expression(0));
    while (this.take(','));
    return this.closedBy(')', { kind: 'call', name, args, ...on });
  }

  private typeName(): string {
    const name = this.name();
    return this.take('.') ? `${name}.${this.name()}` : name;
  }

  private name(): string {
    const { kind, text } = this.next;
    if (kind !== 'quotedWord' && (kind !== 'word' || text.startsWith('$'))) this.expected('a name or a value');
    return this.advance();
  }

  private advance(): string {
    const { text } = this.next;
    this.position++;
    return text;
  }

  private take(symbol: string): boolean {
    if (this.next.kind !== 'symbol' || this.next.text !== symbol) return false;
    this.position++;
    return true;
  }

  private closedBy(symbol: string, expression: Expression): Expression {
    return this.take(symbol) ? expression : this.expected(symbol);
  }

  private expected(what: string): never {
    const { kind, text, offset } = this.next;
    const found = kind === 'end' ? 'the expression ends' : `found ${text}`;
    throw new FhirPathError(`Expected ${what} at character ${offset + 1}, but ${found}.`);
  }
}

function moment(text: string): Expression {
  if (text.startsWith('T')) return { kind: 'literal', type: 'Time', text: text.slice(1) };
  return { kind: 'literal', type: text.includes('T') ? 'DateTime' : 'Date', text: text.replace(/T$/, '') };
}
