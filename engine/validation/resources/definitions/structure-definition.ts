import { objectsOf } from '../../../fhir/json-value.ts';
import type { StructureDefinition } from '../../../guides/conformance-types.ts';
import type { Item } from '../../instance/item.ts';
import { asNumber, asText } from '../../instance/scalars.ts';
import type { ProfileNode } from '../../profile/profile-node.ts';
import { quote, type Report } from '../../report.ts';
import { isA, type Session } from '../../session.ts';

const STRENGTHS = ['example', 'preferred', 'extensible', 'required'];

/** A profile may only narrow its base: https://hl7.org/fhir/R4/profiling.html#limitations */
export function checkStructureDefinition(structure: Item, session: Session, report: Report): void {
  const baseUrl = structure.textOf('baseDefinition');
  const base = baseUrl === undefined ? undefined : session.definitions.structure(baseUrl, structure.holder);
  if (base === undefined || structure.textOf('derivation') !== 'constraint' || base.kind === 'logical') return;
  if (structure.textOf('type') !== base.type) {
    report.error(
      structure,
      'business-rule',
      `Expected the type of the base, ${base.type}, got ${quote(structure.textOf('type'))}.`,
    );
    return;
  }
  for (const element of structure.all('differential', 'element')) {
    const path = element.textOf('path') ?? '';
    const inherited = inheritedElement(path, base, session);
    if (inherited === 'unknown')
      report.error(element, 'structure', `Expected the path of an element of ${base.type}, got ${quote(path)}.`);
    else if (inherited?.parent)
      for (const message of widenings(element, inherited, session)) report.error(element, 'business-rule', message);
    for (const type of element.all('type')) checkTypeProfiles(type, session, report);
    const url = path === 'Extension.url' ? element.child('fixed')?.text : undefined;
    if (url !== undefined && base.url.endsWith('/Extension') && url !== structure.textOf('url')) {
      report.error(element, 'business-rule', `Expected the extension's URL to be fixed to its own, got ${url}.`);
    }
  }
}

/** Undefined where the path leads into a resource whose type only the profile itself knows. */
function inheritedElement(
  path: string,
  base: StructureDefinition,
  session: Session,
): ProfileNode | 'unknown' | undefined {
  let nodes = [session.profiles.compile(base)];
  for (const name of path.replaceAll('[x]', '').split('.').slice(1)) {
    if (nodes.some(({ types }) => types.some(({ code }) => code === 'Resource'))) return undefined;
    const children = nodes.flatMap((node) =>
      node.types.length > 0 ? node.types.flatMap(({ code }) => node.children(code)) : node.children(),
    );
    nodes = [...new Set(children)].filter(
      (child) => child.name === name || child.types.some(({ code }) => child.propertyName(code) === name),
    );
    if (nodes.length === 0) return 'unknown';
  }
  return nodes.length === 1 ? nodes[0] : undefined;
}

function* widenings(element: Item, base: ProfileNode, session: Session): Generator<string> {
  const [min, max] = [element.child('min')?.value, element.textOf('max')];
  const { path } = base.element;
  const isSlice =
    element.child('sliceName') !== undefined || (base.isChoice && !element.textOf('path')?.endsWith('[x]'));
  if (!isSlice && asNumber(min) < base.min)
    yield `Expected a minimum of at least ${base.min} for ${path}, as in the base, got ${asText(min)}.`;
  if ((max === '*' ? Infinity : asNumber(max)) > base.max)
    yield `Expected a maximum of at most ${base.max} for ${path}, as in the base, got ${max}.`;
  for (const code of element.all('type', 'code')) {
    const isOwn = code.text === undefined || code.text.includes(':') || base.types.length === 0 || base.name === 'id';
    if (isOwn || base.types.some((type) => isA(session, code.text ?? '', type.code))) continue;
    yield `Expected a type that the base allows for ${path}, got ${code.text}.`;
  }
  const [strength, inherited] = [element.child('binding')?.textOf('strength'), base.binding?.strength];
  if (
    strength !== undefined &&
    inherited === 'required' &&
    STRENGTHS.indexOf(strength) < STRENGTHS.indexOf(inherited)
  ) {
    yield `Expected a required binding for ${path}, as in the base, got one that is ${strength}.`;
  }
  const codes = objectsOf(element.holder?.type).map(({ code }) => asText(code));
  const allowed = [...codes, ...base.types.map(({ code }) => code)];
  const value = element.child('fixed') ?? element.child('pattern');
  if (value && !allowed.some((code) => isA(session, code, value.type) || isA(session, value.type, code))) {
    yield `Expected ${value.baseName}[x] of a type that ${path} has, got ${value.type}.`;
  }
}

function checkTypeProfiles(type: Item, session: Session, report: Report): void {
  const code = type.textOf('code') ?? '';
  for (const canonical of [...type.all('profile'), ...type.all('targetProfile')]) {
    const profile =
      canonical.text === undefined ? undefined : session.definitions.structure(canonical.text, type.resource.holder);
    // An extension on the canonical may pick one element of the profile.
    if (profile === undefined || profile.kind === 'logical' || canonical.sibling) continue;
    const expected = canonical.baseName === 'profile' ? code : 'Resource';
    if (!isA(session, profile.type, expected)) {
      report.error(canonical, 'business-rule', `Expected a profile of ${expected}, got one of ${profile.type}.`);
    }
  }
}
