import { cloneJson, isObject, type JsonObject, type JsonValue, type Resource } from '../../../fhir/json-value.ts';
import {
  namesGivenBy,
  namesInPlaceholders,
  nameSentBy,
  namesNeededBy,
  namesNeededByFixture,
} from '../../dependencies.ts';
import type { Test } from '../../suite-schema.ts';
import { ActionWriter } from './action-writer.ts';
import { ExportScope, type Named } from './export-scope.ts';
import { featureExpression } from './expressions.ts';
import { type ExportContext, NotExpressible, type ScriptDraft } from './script-draft.ts';
import { assertAccepted, type OfferStep, PREFER_RESOURCE, writeOffer } from './write-offer.ts';

/** What must be so before a test. Tests with the same prerequisites share a script. */
export interface Prerequisites {
  features: string[];
  fixtures: string[];
  twins: OfferStep[];
}

export function prerequisitesOf(test: Test, { fixtures, required }: ExportContext): Prerequisites {
  const needed = new Set(test.uses);
  const own = new Set<string>();
  const twins: OfferStep[] = [];
  for (const step of test.steps) {
    const sent = nameSentBy(step) ?? '';
    const copied = own.has(sent) ? undefined : fixtures.get(sent);
    for (const name of copied ? namesNeededByFixture(copied) : []) needed.add(name);
    for (const name of namesGivenBy(step)) own.add(name);
    for (const name of namesNeededBy(step)) if (!own.has(name)) needed.add(name);
    if ('twin' in step && step.patch) {
      const { twin, twinPatch, via, format, profile } = step;
      twins.push({ do: 'accept', twin, twinPatch, via, format, profile: via === 'validate' ? profile : undefined });
    }
  }
  return {
    features: (test.needs ?? []).filter((feature) => !required.has(feature)).sort(),
    fixtures: [...needed].sort(),
    twins,
  };
}

/** Turns each reference to a fixture that is not there yet into a note. Tells whether there was one. */
function blankReferences(value: JsonValue | undefined, isPending: (name: string) => boolean): boolean {
  if (isObject(value) && typeof value.reference === 'string' && namesInPlaceholders(value.reference).some(isPending)) {
    delete value.reference;
    value.display = 'Not yet created';
    return true;
  }
  const children = Array.isArray(value) ? value : isObject(value) ? Object.values(value) : [];
  return children.map((child) => blankReferences(child, isPending)).includes(true);
}

function writeFixtures(names: string[], writer: ActionWriter, draft: ScriptDraft): Map<string, Named> {
  const shared = new Map<string, Named>();
  const started = new Set<string>();
  const incomplete: { name: string; resource: Resource; scope: ExportScope }[] = [];
  const send = (name: string, method: string, url: string, sent: Resource, { madeUp }: ExportScope): void => {
    const description =
      method === 'POST' ? `Create the fixture ${name}` : `Complete the references of the fixture ${name}`;
    const responseId = writer.operation({ description, method, url, resource: sent, headers: PREFER_RESOURCE, name });
    writer.assertStatus(`The server takes the fixture ${name}`, ['2xx'], 'prerequisite');
    shared.set(name, { responseId, type: sent.resourceType, sent, madeUp });
  };
  const create = (name: string): void => {
    if (started.has(name)) return;
    started.add(name);
    const fixture = draft.context.fixtures.get(name);
    if (!fixture?.resource) throw new NotExpressible(`it needs "${name}", which is not a resource that it creates`);
    for (const needed of namesNeededByFixture(fixture)) create(needed);
    const scope = new ExportScope(draft, shared);
    const first = cloneJson(fixture.resource);
    if (blankReferences(first, (other) => !shared.has(other)))
      incomplete.push({ name, resource: fixture.resource, scope });
    send(name, 'POST', first.resourceType, scope.fill(first), scope);
  };
  for (const name of names) create(name);
  for (const { name, resource, scope } of incomplete) {
    const id = scope.field(name, 'id');
    send(name, 'PUT', `${resource.resourceType}/${id}`, { ...scope.fill(resource), id }, scope);
  }
  return shared;
}

export function writeSetup(
  { features, fixtures, twins }: Prerequisites,
  draft: ScriptDraft,
): { actions: JsonObject[]; shared: Map<string, Named> } {
  const writer = new ActionWriter(draft, 'SHALL');
  if (features.length > 0)
    writer.operation({ description: 'Read the CapabilityStatement', method: 'GET', url: 'metadata' });
  for (const feature of features)
    writer.assert(`The server offers "${feature}"`, { expression: featureExpression(feature) }, 'applies');
  const shared = writeFixtures(fixtures, writer, draft);
  for (const twin of twins) {
    writeOffer(twin, undefined, writer, new ExportScope(draft, shared));
    assertAccepted(twin, false, writer, 'prerequisite');
  }
  return { actions: writer.actions, shared };
}
