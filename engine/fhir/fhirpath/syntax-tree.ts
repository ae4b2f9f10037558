export type BinaryOperator =
  | '*'
  | '/'
  | 'div'
  | 'mod'
  | '+'
  | '-'
  | '&'
  | '|'
  | '<'
  | '<='
  | '>'
  | '>='
  | '='
  | '!='
  | '~'
  | '!~'
  | 'in'
  | 'contains'
  | 'and'
  | 'or'
  | 'xor'
  | 'implies';

export type LiteralType = 'Boolean' | 'String' | 'Integer' | 'Long' | 'Decimal' | 'Date' | 'DateTime' | 'Time';

/** A member or call without `input` applies to `$this`. Parentheses leave no trace. */
export type Expression =
  /** `text` is the bare value: no quotes, escapes, `@` or `L`. */
  | { kind: 'literal'; type: LiteralType; text: string }
  /** A calendar unit, such as `days`, is written without quotes. */
  | { kind: 'quantity'; text: string; unit: string; isCalendarUnit: boolean }
  | { kind: 'empty' }
  /** `%name` */
  | { kind: 'variable'; name: string }
  | { kind: 'this' }
  | { kind: 'index' }
  | { kind: 'total' }
  | { kind: 'member'; name: string; input?: Expression }
  | { kind: 'call'; name: string; args: Expression[]; input?: Expression }
  /** Both `x is T` and `x.is(T)`. `type` is as written, such as `Quantity` or `System.String`. */
  | { kind: 'type'; operator: 'is' | 'as' | 'ofType'; type: string; input?: Expression }
  | { kind: 'indexer'; input: Expression; index: Expression }
  | { kind: 'unary'; operator: '+' | '-'; operand: Expression }
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression };

/** The expression and every expression inside it. */
export function partsOf(expression: Expression): Expression[] {
  const parts = [expression];
  for (const part of parts) {
    if ('input' in part && part.input) parts.push(part.input);
    if (part.kind === 'call') parts.push(...part.args);
    else if (part.kind === 'indexer') parts.push(part.index);
    else if (part.kind === 'unary') parts.push(part.operand);
    else if (part.kind === 'binary') parts.push(part.left, part.right);
  }
  return parts;
}
