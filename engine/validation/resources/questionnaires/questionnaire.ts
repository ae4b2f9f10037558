import type { Item } from '../../instance/item.ts';
import { quote, type Report } from '../../report.ts';
import type { Session } from '../../session.ts';

export function checkQuestionnaire(questionnaire: Item, _: Session, report: Report): void {
  const items = questionnaire
    .descendants(({ baseName }) => baseName === 'item')
    .filter(({ baseName }) => baseName === 'item');
  const byLinkId = new Map(items.map((item) => [item.textOf('linkId'), item]));
  for (const condition of items.flatMap((item) => item.all('enableWhen'))) {
    const linkId = condition.textOf('question');
    if (linkId === undefined) continue;
    const target = byLinkId.get(linkId);
    if (target === undefined) {
      report.error(
        condition,
        'not-found',
        `Expected enableWhen to name an item of the questionnaire, got ${quote(linkId)}.`,
      );
    } else if (isWithin(target, condition.parent)) {
      report.error(
        condition,
        'business-rule',
        `Expected enableWhen to name an item outside the one it enables, got ${quote(linkId)}.`,
      );
    }
  }
}

function isWithin(item: Item | undefined, ancestor: Item | undefined): boolean {
  return item !== undefined && (item === ancestor || isWithin(item.parent, ancestor));
}
