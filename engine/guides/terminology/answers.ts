export interface Coding {
  /** Absent for a bare `code` element, whose system the value set implies. */
  system?: string | undefined;
  version?: string | undefined;
  code: string;
  display?: string | undefined;
}

export interface Concept {
  system: string;
  code: string;
  display?: string;
}

export type Membership = { status: 'member' } | { status: 'not-member' | 'unchecked'; reason: string };

export const MEMBER: Membership = { status: 'member' };

export function notMember(reason: string): Membership {
  return { status: 'not-member', reason };
}

export function unchecked(reason: string): Membership {
  return { status: 'unchecked', reason };
}

/** Three-valued "or": one member decides, and otherwise one doubt does. Undefined if nothing is either. */
export function anyMember<Item>(items: readonly Item[], judge: (item: Item) => Membership): Membership | undefined {
  let doubt: Membership | undefined;
  for (const item of items) {
    const answer = judge(item);
    if (answer.status === 'member') return answer;
    if (answer.status === 'unchecked') doubt ??= answer;
  }
  return doubt;
}

/** Three-valued "and": one non-member decides, and otherwise one doubt does. */
export function allMembers<Item>(items: readonly Item[], judge: (item: Item) => Membership): Membership {
  let verdict = MEMBER;
  for (const item of items) {
    const answer = judge(item);
    if (answer.status === 'not-member') return answer;
    if (verdict === MEMBER) verdict = answer;
  }
  return verdict;
}
