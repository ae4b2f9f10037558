import { splitCanonical } from '../../guides/canonical.ts';
import type { Item } from '../instance/item.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import { anyTarget, isA, type Session } from '../session.ts';

export type Step =
  | { kind: 'child'; name: string }
  | { kind: 'extension'; url: string }
  | { kind: 'type'; type: string }
  | { kind: 'resolve' };

const STEP = /\s*(?:\$this|(\w+)\(\s*(?:'([^']*)'|"([^"]*)"|([\w.]*))\s*\)|`?(\w+)`?(?:\[x\])?)\s*(?:\.|$)/y;

/** Reads the subset of FHIRPath that a discriminator may use. Undefined for anything else. */
export function parseDiscriminatorPath(path: string): Step[] | undefined {
  const steps: Step[] = [];
  const scanner = new RegExp(STEP);
  const text = path.replace(/ as (\w+)$/, '.ofType($1)').replace(/extension\.where\(url\s*=\s*/g, 'extension(');
  while (scanner.lastIndex < text.length) {
    const match = scanner.exec(text);
    if (match === null) return undefined;
    const [, call, single, double, bare, name] = match;
    if (name !== undefined) steps.push({ kind: 'child', name });
    else if (call === 'extension') steps.push({ kind: 'extension', url: single ?? double ?? '' });
    else if (call === 'resolve') steps.push({ kind: 'resolve' });
    else if (call === 'ofType' || call === 'as') steps.push({ kind: 'type', type: (bare ?? '').replace('FHIR.', '') });
    else if (call !== undefined) return undefined;
  }
  return steps;
}

/** The values at the end of the path. Undefined where a reference on the way cannot be followed. */
export function follow(item: Item, steps: readonly Step[], session: Session): Item[] | undefined {
  let items = [item];
  for (const step of steps) {
    if (step.kind === 'child') {
      items = items.flatMap(({ children }) =>
        children.filter(({ name, baseName }) => baseName === step.name || name === step.name),
      );
    } else if (step.kind === 'extension') {
      items = items.flatMap((each) => each.extensions(step.url));
    } else if (step.kind === 'type') {
      items = items.filter(({ type }) => isA(session, type, step.type));
    } else {
      const targets = items.flatMap((each) => anyTarget(each, session) ?? []);
      if (targets.length < items.length) return undefined;
      items = targets;
    }
  }
  return items;
}

/** The URL that a slice of extensions stands for, even where its definition is absent. */
export function extensionUrlOf(slice: ProfileNode): string | undefined {
  const url = slice.ownChildren.find(({ name }) => name === 'url');
  const stated = (url?.fixed ?? url?.pattern)?.value;
  if (typeof stated === 'string') return stated;
  const [profile, second] = slice.types[0]?.code === 'Extension' ? slice.types[0].profiles : [];
  if (profile === undefined || second !== undefined) return undefined;
  const defined = slice.typeProfile()?.layout.byName.get('url')?.fixed?.value;
  return typeof defined === 'string' ? defined : splitCanonical(profile).url;
}
