import { readTextFile } from './decode-text.ts';
import { FormatError } from './format-error.ts';
import { isResource } from './json-value.ts';
import { parseJsonLeniently } from './parse-json.ts';
import type { ParsedResource } from './parsed-resource.ts';
import { formatOf } from './sniff-resource.ts';
import { offsetOf, type SourceMap } from './source-map.ts';
import { StrictJsonReader } from './strict-json-reader.ts';
import { positionFinder, withoutByteOrderMark } from './text-positions.ts';
import type { TypeModel } from './type-model.ts';
import { parseXmlResource } from './xml/parse-xml-resource.ts';

/** Reads JSON or XML, whichever the text is. Throws only `FormatError`. */
export function parseResource(text: string, model: TypeModel): ParsedResource {
  return formatOf(text) === 'xml' ? parseXmlResource(withoutByteOrderMark(text), model) : parseJsonResource(text);
}

export function readResourceFile(path: string, model: TypeModel): ParsedResource {
  return parseResource(readTextFile(path), model);
}

/** JSON can be read before the FHIR release is known. */
export function parseJsonResource(source: string): ParsedResource {
  const text = withoutByteOrderMark(source);
  const { value, problems } = parseJsonLeniently(text);
  const positionAt = positionFinder(text);
  if (!isResource(value)) {
    throw new FormatError(
      'The JSON is not a FHIR resource: it has no "resourceType"',
      'Supply one resource, as an object that names its resourceType.',
      positionAt(text.search(/\S/)),
    );
  }
  let sources: SourceMap | undefined;
  return {
    resource: value,
    format: 'json',
    problems,
    positionOf(path) {
      if (!sources) new StrictJsonReader(text).read((sources = { offset: 0 }));
      return positionAt(offsetOf(sources, path));
    },
  };
}
