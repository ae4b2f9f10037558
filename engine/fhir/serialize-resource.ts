import type { Resource } from './json-value.ts';
import type { WireFormat } from './parsed-resource.ts';
import type { TypeModel } from './type-model.ts';
import { writeXmlResource } from './xml/write-xml-resource.ts';

/** Decimals keep their spelling. Throws `FormatError` for what XML cannot hold, such as an unknown element. */
export function serializeResource(
  resource: Resource,
  format: WireFormat,
  model: TypeModel,
  { pretty = false }: { pretty?: boolean } = {},
): string {
  if (format === 'xml') return writeXmlResource(resource, model, pretty);
  return JSON.stringify(resource, undefined, pretty ? 2 : undefined);
}
