import type { Item } from '../instance/item.ts';
import type { AllowedType, ProfileNode } from '../profile/profile-node.ts';
import { isA, type Services } from '../session.ts';

/** The entry of the element's type list that admits the item. Only resources may be of a derived type. */
export function allowedTypeOf(item: Item, node: ProfileNode, services: Services): AllowedType | undefined {
  for (const type of node.types) if (type.code === item.type) return type;
  return item.kind === 'resource' ? node.types.find(({ code }) => isA(services, item.type, code)) : undefined;
}
