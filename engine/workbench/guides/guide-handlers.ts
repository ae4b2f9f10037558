import { WorkbenchError } from '../../base/workbench-error.ts';
import { FormatError } from '../../fhir/format-error.ts';
import { parseResource } from '../../fhir/parse-resource.ts';
import { serverStatementsOf } from '../../generation/expectations.ts';
import type { HandlersOf } from '../api/api.ts';
import type { ExpressionView } from '../api/guide-views.ts';
import type { Services } from '../services.ts';
import { faultsOfGuide } from './check.ts';
import type { GuideLibrary } from './guide-library.ts';
import type { OpenGuide } from './open-guide.ts';
import { profileDetail, profileSummary } from './profile-view.ts';
import { validateText } from './validate.ts';

export function guideHandlers({ jobs }: Services, guides: GuideLibrary): HandlersOf<'guides.' | 'validate.'> {
  return {
    'guides.list': () => guides.list(),
    'guides.import': ({ sources, jobId }) => jobs.run(jobId, (job) => guides.add(sources, job)),
    'guides.remove': ({ guideId }) => {
      guides.remove(guideId);
      return null;
    },
    'guides.get': async ({ guideId }) => {
      const { guide } = await guides.open(guideId);
      return {
        ...guides.find(guideId),
        hash: guide.hash,
        profiles: guide.profiles.map(profileSummary),
        capabilityStatements: serverStatementsOf(guide).map(({ id, url, title, name }) => ({
          id: String(id ?? url),
          title: String(title ?? name ?? id ?? url),
        })),
        exampleCount: guide.examples.length,
        missingDependencies: [...guide.missingDependencies],
      };
    },
    'guides.profile': async ({ guideId, url }) => {
      const open = await guides.open(guideId);
      const profile = open.guide.definitions.structure(url);
      if (!profile) throw new WorkbenchError(`The guide has no profile ${url}.`, 'Choose one from its list.');
      return profileDetail(open, profile);
    },
    'guides.check': async ({ guideId }) =>
      (await faultsOfGuide(await guides.open(guideId))).filter(({ findings }) => findings.length > 0),
    'validate.resource': async ({ text, guideId, fhirVersion, profile }) =>
      validateText(await guides.open(guideId, fhirVersion), text, profile ? [profile] : []),
    'validate.expression': async ({ text, guideId, fhirVersion, expression }) =>
      tryExpression(await guides.open(guideId, fhirVersion), text, expression),
  };
}

function tryExpression({ validator }: OpenGuide, text: string, expression: string): ExpressionView {
  try {
    const outcome = validator.fhirpath.evaluate(expression, parseResource(text, validator.model).resource);
    if (!outcome.ok) return { error: outcome.reason };
    return {
      values: outcome.nodes.map(({ type, value, sibling }) => ({
        type: type.replace('System.', ''),
        text: typeof value === 'string' ? value : JSON.stringify(value ?? sibling ?? null, null, 2),
      })),
    };
  } catch (error) {
    if (error instanceof FormatError) return { error: `The resource cannot be read: ${error.message}` };
    throw error;
  }
}
