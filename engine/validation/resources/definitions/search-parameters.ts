import { unknownNames } from '../../../fhir/fhirpath/unknown-names.ts';
import type { Item } from '../../instance/item.ts';
import { quote, type Report } from '../../report.ts';
import type { Session } from '../../session.ts';

export function checkSearchParameter(parameter: Item, session: Session, report: Report): void {
  const expression = parameter.child('expression');
  const problem = expression?.text === undefined ? undefined : session.fhirpath.problemWith(expression.text);
  if (expression && problem !== undefined)
    report.error(expression, 'invalid', `The expression does not compile, so it goes unchecked. ${problem}`);
  else if (expression?.text !== undefined) {
    const bases = parameter.all('base').flatMap(({ text }) => text ?? []);
    const unknown = unknownNames(session.fhirpath.parse(expression.text), bases, session.model);
    if (unknown.length > 0)
      report.error(expression, 'invalid', `The expression names what is not an element: ${unknown.join(', ')}.`);
  }
  if (parameter.textOf('type') === 'composite' && parameter.all('component').length < 2) {
    report.error(
      parameter,
      'business-rule',
      `Expected at least two components in a composite, got ${parameter.all('component').length}.`,
    );
  }
  checkSameType(parameter, 'derivedFrom', session, report);
}

export function checkCapabilityStatement(statement: Item, session: Session, report: Report): void {
  for (const resource of statement.all('rest', 'resource')) {
    for (const parameter of resource.all('searchParam')) checkSameType(parameter, 'definition', session, report);
    for (const canonical of [...resource.all('profile'), ...resource.all('supportedProfile')]) {
      const type =
        canonical.text && session.definitions.find('StructureDefinition', canonical.text, statement.holder)?.type;
      if (typeof type === 'string' && type !== '' && type !== resource.textOf('type')) {
        report.error(
          canonical,
          'business-rule',
          `Expected a profile of ${resource.textOf('type')}, got one of ${type}.`,
        );
      }
    }
  }
}

function checkSameType(parameter: Item, link: string, { definitions }: Session, report: Report): void {
  const [canonical, type] = [parameter.textOf(link), parameter.textOf('type')];
  const defined =
    canonical === undefined
      ? undefined
      : definitions.find('SearchParameter', canonical, parameter.resource.holder)?.type;
  if (defined !== undefined && type !== undefined && defined !== type) {
    report.error(
      parameter,
      'business-rule',
      `Expected the type of ${canonical}, ${quote(defined)}, got ${quote(type)}.`,
    );
  }
}
