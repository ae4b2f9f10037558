import type { Resource } from './json-value.ts';

export type WireFormat = 'json' | 'xml';

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** The way to a value in a resource's JSON form: property names and array indexes. */
export type JsonPath = readonly (string | number)[];

/** A breach of the JSON or XML format that reading could go on from, such as a repeated key or elements out of order. */
export interface FormatProblem extends Position {
  severity: 'error' | 'warning';
  message: string;
}

export interface ParsedResource {
  resource: Resource;
  format: WireFormat;
  problems: FormatProblem[];
  /** Where the value, or its nearest ancestor that exists, starts in the text. */
  positionOf(path: JsonPath): Position | undefined;
}
