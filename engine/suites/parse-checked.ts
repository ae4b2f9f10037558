import type { z } from 'zod';
import { FormatError } from '../fhir/format-error.ts';
import type { JsonValue } from '../fhir/json-value.ts';
import { parseJson } from '../fhir/parse-json.ts';
import type { JsonPath, Position } from '../fhir/parsed-resource.ts';
import { offsetOf, type SourceMap } from '../fhir/source-map.ts';
import { StrictJsonReader } from '../fhir/strict-json-reader.ts';
import { positionFinder, withoutByteOrderMark } from '../fhir/text-positions.ts';

export interface PathProblem {
  path: JsonPath;
  message: string;
}

export interface TextProblem extends Position {
  message: string;
}

/** Of the ways in which a value fails a union, the one that got furthest is what its author meant. */
function problemsOfIssue(issue: z.core.$ZodIssue, prefix: JsonPath = []): PathProblem[] {
  const path = [...prefix, ...issue.path.filter((key) => typeof key !== 'symbol')];
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({ path: [...path, key], message: 'There is no such property' }));
  }
  const branches = issue.code === 'invalid_union' ? issue.errors : [];
  const meant = branches.find((branch) => branch.some((inner) => inner.path.length > 0 || 'keys' in inner));
  if (meant) return meant.flatMap((inner) => problemsOfIssue(inner, path));
  return [{ path, message: issue.message.replace(/^Invalid input: expected (.*), received undefined$/, 'Missing') }];
}

export function placeProblems(source: string, problems: PathProblem[]): TextProblem[] {
  if (problems.length === 0) return [];
  const text = withoutByteOrderMark(source);
  const sources: SourceMap = { offset: 0 };
  new StrictJsonReader(text).read(sources);
  const positionAt = positionFinder(text);
  return problems.map(({ path, message }) => {
    const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
    return {
      message: place ? `${place.replace(/^\./, '')}: ${message}` : message,
      ...positionAt(offsetOf(sources, path)),
    };
  });
}

export type Checked<Value> = { json?: JsonValue } & ({ value: Value } | { problems: TextProblem[] });

/** Reads JSON against a schema, and says where in the text each problem is. */
export function parseChecked<Value>(text: string, schema: z.ZodType<Value>): Checked<Value> {
  let json: JsonValue;
  try {
    json = parseJson(text);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return { problems: [{ message: error.reason, line: 1, column: 1, ...error.position }] };
  }
  const { data, error } = schema.safeParse(json);
  if (!error) return { json, value: data };
  const problems = error.issues.flatMap((issue) => problemsOfIssue(issue));
  return { json, problems: placeProblems(text, problems) };
}

export function describeProblems([first, ...others]: TextProblem[]): string {
  const more = others.length > 0 ? `, and ${others.length} more` : '';
  return `line ${first?.line}, column ${first?.column}: ${first?.message}${more}`;
}
