import { elementNode } from '../../fhir/fhir-node.ts';
import { unknownNames } from '../../fhir/fhirpath/unknown-names.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import { parseDiscriminatorPath } from '../conformance/discriminator-path.ts';
import { describeCodes, membershipOf } from '../conformance/membership.ts';
import type { Item } from '../instance/item.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import type { Report } from '../report.ts';
import type { Services } from '../session.ts';

type Fault = [severity: 'error' | 'warning', message: string];

/** Faults that show once a profile is compiled. One that its base profile already has is left to that profile. */
export function checkProfile(profile: StructureDefinition, file: Item, services: Services, report: Report): void {
  const base =
    profile.baseDefinition === undefined ? undefined : services.definitions.structure(profile.baseDefinition, profile);
  const inherited = new Set(base ? faultsIn(base, services).map(({ fault }) => fault[1]) : []);
  const elements = [...file.all('differential', 'element'), ...file.all('snapshot', 'element')];
  for (const {
    node,
    fault: [severity, message],
  } of faultsIn(profile, services)) {
    if (inherited.has(message)) continue;
    report[severity](elements.find((element) => element.textOf('id') === node.id) ?? file, 'business-rule', message);
  }
}

function faultsIn(profile: StructureDefinition, services: Services): { node: ProfileNode; fault: Fault }[] {
  const within = (node: ProfileNode): ProfileNode[] =>
    node.max === 0 ? [] : [node, ...[...node.ownChildren, ...node.slices].flatMap(within)];
  return within(services.profiles.compile(profile)).flatMap((node) =>
    [...slicingFaults(node, services), ...contradictions(node, services), ...misspellings(node, services)].map(
      (fault) => ({ node, fault }),
    ),
  );
}

function slicingFaults(node: ProfileNode, services: Services): Fault[] {
  const slices = node.slices.filter(({ id }) => !id.endsWith('@default'));
  const discriminators = node.element.slicing?.discriminator ?? [];
  const lead = `The slicing of ${node.id} cannot discriminate`;
  const unreadable = discriminators.find(({ path }) => parseDiscriminatorPath(path) === undefined);
  if (slices.length > 0 && unreadable)
    return [['error', `${lead}: ${unreadable.path} is not a path that a discriminator may have.`]];

  const by = discriminators.map(({ type, path }) => `${type} at ${path}`).join(', ');
  const groups = Map.groupBy(slices, (slice) => services.sliceMatchers.of(slice, services).signature);
  return [...groups].flatMap(([signature, group]): Fault[] => {
    const names = group.map(({ id }) => `"${id.slice(id.lastIndexOf(':') + 1)}"`).join(', ');
    if (signature !== '')
      return group.length > 1 ? [['error', `${lead}: the slices ${names} have the same ${by || 'URL or type'}.`]] : [];
    if (group.every(usesAbsentProfile))
      return [['warning', `${lead} between ${names} until the profiles that they use are available.`]];
    if (by !== '') return [['error', `${lead}: nothing sets the ${by} for ${names}.`]];
    return [
      ['warning', `${lead}: it has no discriminator, so a value is in ${names} if it meets all the slice's rules.`],
    ];
  });
}

function usesAbsentProfile(node: ProfileNode): boolean {
  const isAbsent = node.types.some((type) => type.profiles.some((canonical) => !node.profileRoot(type, canonical)));
  return isAbsent || node.ownChildren.some(usesAbsentProfile);
}

/** An invariant that names no element compiles, and then holds or fails whatever the data. */
function misspellings(node: ProfileNode, { fhirpath, model, profiles }: Services): Fault[] {
  const [type, ...names] = node.element.path.split('.');
  const codes = node.types.map(({ code }) => code);
  const isInPlace = names.length > 0 && codes.every((code) => code === 'BackboneElement' || code === 'Element');
  const focus = names.length === 0 ? [type ?? ''] : isInPlace ? [node.element.base?.path ?? node.element.path] : codes;
  const core = [
    profiles.coreElement(node.element.base?.path.replace('[x]', '') ?? ''),
    ...focus.map((each) => profiles.coreElement(each)),
  ];
  return node.invariants.flatMap(({ key, expression }): Fault[] => {
    const isCore = core.some((each) => each?.invariants.some((invariant) => invariant.key === key));
    if (isCore || expression === undefined || fhirpath.problemWith(expression) !== undefined) return [];
    const unknown = unknownNames(fhirpath.parse(expression), focus, model);
    return unknown.length === 0
      ? []
      : [['error', `The invariant ${key} names what is not an element: ${unknown.join(', ')}.`]];
  });
}

/** What no instance could meet. */
function contradictions(node: ProfileNode, services: Services): Fault[] {
  const faults: Fault[] = [];
  const least = Math.max(
    node.min,
    node.slices.reduce((sum, { min }) => sum + min, 0),
  );
  if (least > node.max)
    faults.push(['error', `${node.id} needs at least ${least} values and allows at most ${node.max}.`]);
  const { binding } = node;
  const stated = node.fixed ?? node.pattern;
  if (binding?.strength !== 'required') return faults;
  if (binding.valueSet === undefined) {
    faults.push(['warning', `${node.id} has a required binding without a value set, so its codes go unchecked.`]);
  } else if (stated && (node.fixed || typeof stated.value === 'string')) {
    const value = elementNode(stated.value, stated.type);
    if (membershipOf(value, binding.valueSet, services, node.structure)?.status === 'not-member') {
      faults.push([
        'error',
        `${node.id} is fixed to ${describeCodes(value, services)}, which is not in ${binding.valueSet}.`,
      ]);
    }
  }
  return faults;
}
