import { serializeResource } from '../../fhir/serialize-resource.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { ProfileNode } from '../../validation/profile/profile-node.ts';
import { placedRulesOf } from '../../validation/rules.ts';
import type { ElementView, ProfileDetail, ProfileSummary } from '../api/guide-views.ts';
import { judgedExamples } from './examples.ts';
import type { OpenGuide } from './open-guide.ts';

export function profileSummary({ url, name, title, type }: StructureDefinition): ProfileSummary {
  return { url, name, title: title ?? name, type };
}

export function profileDetail(open: OpenGuide, profile: StructureDefinition): ProfileDetail {
  const { profiles: compiler, model } = open.validator;
  const shown = placedRulesOf(profile, compiler).filter(
    ({ rule }) => rule.origin === 'guide' || rule.kind === 'invariant',
  );
  const rulesById = Map.groupBy(shown, ({ node }) => node.id);
  const leadsToRules = new Set(
    shown.flatMap(({ node }) => [...node.id.matchAll(/\./g)].map(({ index }) => node.id.slice(0, index))),
  );

  function viewOf(node: ProfileNode): ElementView {
    // The tree is endless, so it goes into an extension or datatype only as far as the guide's rules do.
    const children = node.ownChildren.length > 0 || leadsToRules.has(node.id) ? node.children() : [];
    return {
      id: node.id,
      name: node.id.slice(node.id.lastIndexOf('.') + 1),
      min: node.min,
      max: node.max === Infinity ? '*' : String(node.max),
      types: node.types.map(({ code, profiles, targetProfiles }) => {
        const names = [...profiles, ...targetProfiles].map((url) => url.split('/').at(-1));
        return names.length > 0 ? `${code}(${names.join(' | ')})` : code;
      }),
      short: node.element.short,
      mustSupport: node.element.mustSupport === true,
      rules: (rulesById.get(node.id) ?? []).map(({ rule }) => rule),
      children: [...children.filter(({ id }) => id.startsWith(`${node.id}.`)), ...node.slices].map(viewOf),
    };
  }

  return {
    ...profileSummary(profile),
    root: viewOf(compiler.compile(profile)),
    examples: judgedExamples(open, profile.url).map(({ file, valid }) => ({
      file: file.path,
      text: serializeResource(file.resource, 'json', model, { pretty: true }),
      valid,
    })),
  };
}
