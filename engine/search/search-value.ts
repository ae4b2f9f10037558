/** Both ends belong to it. An open end is infinite. */
export interface Interval {
  low: number;
  high: number;
}

export interface TextValue {
  kind: 'text';
  text: string;
  /** Without case or accents. */
  folded: string;
}

export interface TokenValue {
  kind: 'token';
  system?: string;
  code?: string;
  /** The display or text that `:text` searches. */
  text?: string;
  /** An identifier's `type` codings. */
  types?: TokenValue[];
}

/** In milliseconds. */
export interface DateValue extends Interval {
  kind: 'date';
}

/** A number, or a quantity with its unit. */
export interface AmountValue extends Interval {
  kind: 'amount';
  system?: string;
  code?: string;
  unit?: string;
}

export interface ReferenceValue {
  kind: 'reference';
  /** The reference or canonical URL as written. */
  url?: string;
  identifier?: TokenValue;
}

export interface PositionValue {
  kind: 'position';
  latitude: number;
  longitude: number;
}

export interface CompositeValue {
  kind: 'composite';
  components: SearchValue[][];
}

/** One thing that a search parameter finds in a resource, in the form in which it is compared. */
export type SearchValue =
  | TextValue
  | TokenValue
  | DateValue
  | AmountValue
  | ReferenceValue
  | PositionValue
  | CompositeValue;

export type ValueTest = (value: SearchValue) => boolean;
