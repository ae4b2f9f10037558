import { LIMITS } from '../../base/limits.ts';
import { isObject, type Resource } from '../../fhir/json-value.ts';
import { parseReference } from '../../fhir/parse-reference.ts';
import { walkResource } from '../../fhir/walk-resource.ts';
import type { Exchange } from '../../results/result.ts';
import type { Query } from '../../suites/step-schema.ts';
import { isSuccess, resourcesIn } from '../answer.ts';
import { describeStatus, endIfNotJudged } from '../checks/breach.ts';
import type { RunContext } from '../run-context.ts';
import { followPages } from '../steps/paging.ts';
import { withQuery } from '../steps/requests.ts';
import { TestEnded } from '../test-ended.ts';

export interface Found {
  resource: Resource;
  /** The criterion that ties it to a patient whom the user named. */
  within?: Query;
}

interface Gathered {
  found: Found[];
  exchanges: Exchange[];
  /** The requests that gave nothing, and why. */
  problems: string[];
}

/** Each reference to a resource on the server under test, as `Type/id`. Others are never followed. */
export function localReferences(resource: Resource, { guide, gateway }: RunContext): string[] {
  const references: string[] = [];
  walkResource(resource, guide.definitions.model, ({ type, value }) => {
    if (type !== 'Reference' || !isObject(value) || typeof value.reference !== 'string') return;
    const target = parseReference(value.reference);
    const isLocal = target.kind === 'literal' && (target.base ?? gateway.client.baseUrl) === gateway.client.baseUrl;
    if (isLocal) references.push(`${target.type}/${target.id}`);
  });
  return references;
}

function fetchAll(url: string, run: RunContext, within?: Query): Promise<Gathered> {
  return run.once(`gather ${url}`, async () => {
    const gathered: Gathered = { found: [], exchanges: [], problems: [] };
    const take = (page: Resource): 'enough' | 'more' => {
      for (const resource of resourcesIn(page)) gathered.found.push({ resource, within });
      return gathered.found.length < LIMITS.surveyedResources ? 'more' : 'enough';
    };
    try {
      const answer = await run.gateway.send({ label: 'Look for data', method: 'GET', url }, gathered.exchanges);
      endIfNotJudged(answer, run);
      const { resource } = answer;
      if (!isSuccess(answer) || !resource) gathered.problems.push(`${url} gave ${describeStatus(answer, run)}`);
      else if (resource.type === 'searchset') await followPages(resource, take, { run, evidence: gathered.exchanges });
      else gathered.found.push({ resource });
    } catch (error) {
      if (!(error instanceof TestEnded)) throw error;
      if (error.status === 'error') throw new TestEnded(error.status, error.summary, error.message, gathered.exchanges);
      gathered.problems.push(`${url}: ${error.message.replace(/\.$/, '')}`);
    }
    return gathered;
  });
}

async function merge(parts: Promise<Gathered>[], type: string): Promise<Gathered> {
  await Promise.allSettled(parts);
  const all = await Promise.all(parts);
  const ofType = ({ found }: Gathered): Found[] => found.filter(({ resource }) => resource.resourceType === type);
  const byId = new Map(all.flatMap(ofType).map((each) => [each.resource.id, each]));
  const telling = all.filter((part) => byId.size === 0 || ofType(part).length > 0);
  return {
    found: [...byId.values()].slice(0, LIMITS.surveyedResources),
    exchanges: telling.flatMap(({ exchanges }) => exchanges),
    problems: all.flatMap(({ problems }) => problems),
  };
}

function byPatient(type: string, patient: string, run: RunContext): Promise<Gathered>[] {
  const id = patient.replace(/^Patient\//, '');
  if (type === 'Patient') return [fetchAll(`Patient/${encodeURIComponent(id)}`, run)];
  const parameters = run.guide.definitions.searchParameters(type);
  const code = ['patient', 'subject'].find((name) => parameters.some((parameter) => parameter.code === name));
  const within = code && { [code]: code === 'patient' ? id : `Patient/${id}` };
  return within ? [fetchAll(withQuery(type, within), run, within)] : [];
}

function gatherDirectly(type: string, run: RunContext): Promise<Gathered> {
  const { patients = [], searches = [] } = run.inputs;
  return run.once(`gather-directly ${type}`, () =>
    merge([...searches.map((url) => fetchAll(url, run)), ...patients.flatMap((id) => byPatient(type, id, run))], type),
  );
}

/** Every reference in the data that the suite's surveys reach directly. */
function allReferences(run: RunContext): Promise<string[]> {
  return run.once('gather-references', async () => {
    const steps = run.suite.tests.flatMap((test) => test.steps);
    const types = new Set(['Patient', ...steps.flatMap((step) => (step.do === 'survey' ? [step.type] : []))]);
    const gathered = await Promise.allSettled([...types].map((type) => gatherDirectly(type, run)));
    const found = gathered.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value.found : []));
    return [...new Set(found.flatMap(({ resource }) => localReferences(resource, run)))];
  });
}

/** The resources of a type that the run's patients and searches lead to. Failing those, the ones that their data refers to. */
export function gather(type: string, run: RunContext): Promise<Gathered> {
  return run.once(`gather-type ${type}`, async () => {
    const direct = gatherDirectly(type, run);
    if ((await direct).found.length > 0) return direct;
    const targets = (await allReferences(run)).filter((reference) => reference.startsWith(`${type}/`));
    return merge([direct, ...targets.slice(0, LIMITS.surveyedReferences).map((url) => fetchAll(url, run))], type);
  });
}
