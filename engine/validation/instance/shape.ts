import type { FormatProblem, ParsedResource } from '../../fhir/parsed-resource.ts';
import type { TypeModel } from '../../fhir/type-model.ts';
import { checkPrimitive, hasJsonTypeOf } from '../datatypes/primitives.ts';
import { isError, type Finding } from '../finding.ts';
import { Report } from '../report.ts';
import { ItemReader } from './item-reader.ts';

export function formatFinding({ severity, message, line, column }: FormatProblem, resourceType: string): Finding {
  const sentence = message.endsWith('.') ? message : `${message}.`;
  return {
    severity,
    code: 'structure',
    message: sentence,
    location: resourceType,
    path: [],
    position: { line, column },
  };
}

/** The first thing that the other wire format could not carry as it stands. A resource may be invalid without one. */
export function shapeFaultIn(parsed: ParsedResource, model: TypeModel): Finding | undefined {
  const problem = parsed.problems.find(({ severity }) => severity === 'error');
  if (problem) return formatFinding(problem, parsed.resource.resourceType);
  const report = new Report();
  const reader = new ItemReader(model, report);
  reader.read(parsed.resource);
  for (const item of reader.items) {
    if (item.kind === 'primitive' && !item.isMalformed && !hasJsonTypeOf(item))
      checkPrimitive(item, model.fhirVersion, report);
  }
  return report.findings(parsed).find(isError);
}
