import type { WireFormat } from '../../fhir/parsed-resource.ts';
import { type FhirVersion, fhirVersionOf } from '../../fhir/versions.ts';

const FORMATS = new Map<string, WireFormat>(
  (['json', 'xml'] as const).flatMap((format) =>
    [format, `application/fhir+${format}`, `application/${format}+fhir`, `application/${format}`, `text/${format}`].map(
      (name) => [name, format] as const,
    ),
  ),
);

export interface MediaType {
  name: string;
  /** Both names and values are in lower case. */
  parameters: Map<string, string>;
}

export function parseMediaType(text: string): MediaType {
  const [name = '', ...parameters] = text.toLowerCase().split(';');
  const pairs = parameters.map((parameter) => parameter.split('=').map((part) => part.replaceAll('"', '').trim()));
  // The plus in an unencoded `_format` arrives as a space.
  return {
    name: name.trim().replace(' ', '+'),
    parameters: new Map(pairs.map(([key = '', value = '']) => [key, value])),
  };
}

/** Undefined for a type that is not FHIR, or is FHIR of another release (http.html#version-parameter). */
export function fhirFormatOf({ name, parameters }: MediaType, version: FhirVersion): WireFormat | undefined {
  const wanted = parameters.get('fhirversion');
  return wanted === undefined || fhirVersionOf(wanted) === version ? FORMATS.get(name) : undefined;
}

/** The most preferred format of an Accept header or `_format`; `fallback` answers a wildcard. */
export function negotiateFormat(accepted: string, version: FhirVersion, fallback: WireFormat): WireFormat | undefined {
  const offers = accepted.split(',').map((text) => {
    const type = parseMediaType(text);
    const isWildcard = type.name === '*/*' || type.name === 'application/*';
    const format = isWildcard ? fallback : fhirFormatOf(type, version);
    return { format, isWildcard, quality: Number(type.parameters.get('q') ?? 1) };
  });
  return offers
    .filter(({ format, quality }) => format && quality > 0)
    .sort((left, right) => right.quality - left.quality || Number(left.isWildcard) - Number(right.isWildcard))[0]
    ?.format;
}
