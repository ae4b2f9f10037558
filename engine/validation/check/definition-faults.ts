import { correctedExpression } from '../../fhir/fhirpath/invariant-corrections.ts';
import type { Item } from '../instance/item.ts';
import type { Report } from '../report.ts';
import type { Services } from '../session.ts';

/** Faults that show in a definition as it is written: its expressions and its code systems. */
export function checkStatements(items: Item[], services: Services, report: Report): void {
  for (const item of items) {
    if (item.text === undefined) continue;
    if (isExpression(item)) checkExpression(item, item.text, services, report);
    else if (isCodeSystemUrl(item) && isValueSetUrl(item.text, services)) {
      report.error(item, 'code-invalid', `Expected the URL of a code system, got that of a value set: ${item.text}.`);
    }
  }
}

function isExpression({ baseName, parent }: Item): boolean {
  if (baseName === 'contextInvariant') return true;
  if (baseName !== 'expression') return false;
  if (parent?.typePath === 'StructureDefinition.context') return parent.textOf('type') === 'fhirpath';
  return parent?.typePath === 'ElementDefinition.constraint' || parent?.typePath.startsWith('SearchParameter') === true;
}

function checkExpression(item: Item, expression: string, { fhirpath }: Services, report: Report): void {
  const key = item.parent?.textOf('key');
  const problem = fhirpath.problemWith(correctedExpression(key ?? '', expression));
  if (problem === undefined) return;
  report.error(
    item,
    'invalid',
    `${key === undefined ? 'The expression' : `The invariant ${key}`} does not compile, so it goes unchecked. ${problem}`,
  );
}

function isCodeSystemUrl({ baseName, parent }: Item): boolean {
  if (parent?.type === 'ElementDefinition') {
    const path = parent.textOf('path') ?? '';
    return (
      (baseName === 'fixed' || baseName === 'pattern') && path.endsWith('.system') && !/identifier\.system$/i.test(path)
    );
  }
  return (
    baseName === 'system' &&
    (parent?.type === 'Coding' || parent?.type === 'Quantity' || parent?.typePath === 'ValueSet.compose.include')
  );
}

function isValueSetUrl(url: string, { definitions }: Services): boolean {
  return (
    definitions.find('CodeSystem', url) === undefined &&
    (url.includes('/ValueSet/') || definitions.find('ValueSet', url) !== undefined)
  );
}
