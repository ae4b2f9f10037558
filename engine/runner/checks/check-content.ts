import { counted } from '../../base/counted.ts';
import { isResource, type Resource } from '../../fhir/json-value.ts';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import type { Check, Expectation } from '../../suites/expectation-schema.ts';
import { isError, type Finding } from '../../validation/finding.ts';
import type { RunContext, TestContext } from '../run-context.ts';
import { TestEnded } from '../test-ended.ts';
import { listed, shorten, type Breach, type StepOutcome } from './breach.ts';
import { lossesBetween } from './differences.ts';
import { mustSupportIds } from './must-support.ts';

export function valuesAt(path: string, resource: Resource, run: RunContext): unknown[] {
  const result = run.fhirpath.evaluate(path, resource);
  if (result.ok) return result.nodes.map(({ value }) => value);
  const message = `The FHIRPath "${path}" could not be evaluated: ${result.reason}`;
  throw new TestEnded('error', 'An expression could not be evaluated', message);
}

export function checkThat({ path, equals, says }: Check, resource: Resource, run: RunContext): Breach[] {
  const values = valuesAt(path, resource, run);
  const holds = values.length === 1 && (equals === undefined ? values[0] === true : String(values[0]) === equals);
  if (holds) return [];
  const shown = run.mayQuote ? shorten(values.map((value) => JSON.stringify(value)).join(', ')) : 'something else';
  return [
    {
      expected: `that ${says}`,
      received: `${values.length === 0 ? 'nothing' : shown} from ${path}${equals === undefined ? '' : `, not "${equals}"`}`,
      cause: `expected that ${says}`,
      detail: '',
    },
  ];
}

function lostMustSupport(sent: Resource, returned: Resource, profile: string, run: RunContext): Breach[] {
  const kept = run.validator.elementsPresent(returned, profile);
  const given = run.validator.elementsPresent(sent, profile);
  const lost = mustSupportIds(profile, run).filter(
    (id) => given.has(id) && !kept.has(id) && !/^\w+\.(text|meta)\b/.test(id),
  );
  if (lost.length === 0) return [];
  const cause = 'a must-support element was dropped';
  return [{ expected: 'each must-support element that was sent', received: `no ${listed(lost, 'or')}`, cause }];
}

export function checkSameAs(expectation: Expectation, returned: Resource, { run, scope }: TestContext): Breach[] {
  const { sameAs, at, mustSupportOf } = expectation;
  const sent = sameAs === undefined ? undefined : scope.named(sameAs).resource;
  if (!sent) return [];
  const isAsked = (path: string): boolean => {
    const plain = `${path.replaceAll(/\[\d+]/g, '')}.`;
    return at?.some((asked) => plain.startsWith(`${asked}.`) || `${asked}.`.startsWith(plain)) ?? true;
  };
  const losses = lossesBetween(sent, returned, run.gateway.client.baseUrl).filter(({ path }) => isAsked(path));
  const differences = (some: typeof losses): Breach['differences'] =>
    some.map((loss) => ({
      path: `${sent.resourceType}.${loss.path}`,
      sent: JSON.stringify(loss.sent),
      returned: JSON.stringify(loss.returned),
    }));
  if (mustSupportOf !== undefined) {
    const breaches = lostMustSupport(sent, returned, mustSupportOf, run);
    return breaches.map((breach) => ({ ...breach, differences: differences(losses) }));
  }
  return [...Map.groupBy(losses, ({ cause }) => cause)].map(([cause, some]) => {
    const [first] = differences(some) ?? [];
    const others = some.length > 1 ? ` (and ${counted(some.length - 1, 'more such difference')})` : '';
    const returnedText = first?.returned && (run.mayQuote ? shorten(first.returned) : 'something else');
    return {
      expected: `${first?.path} to come back as ${run.mayQuote ? shorten(first?.sent ?? '') : 'it was sent'}`,
      received: (returnedText ?? 'nothing') + others,
      cause,
      differences: differences(some),
    };
  });
}

function describeFinding({ location, message, ruleId }: Finding, run: RunContext): string {
  const text = run.mayQuote ? `${location}: ${shorten(message).replace(/\.$/, '')}` : location;
  return ruleId ? `${text} (rule ${ruleId})` : text;
}

/** `profile` is a canonical URL or the name of a core type. */
export function checkConformance(
  subject: Resource | ParsedResource,
  profile: string,
  run: RunContext,
  rules?: readonly string[],
): Required<Pick<StepOutcome, 'breaches' | 'unchecked'>> {
  const structure = run.guide.definitions.structure(profile);
  if (!structure) {
    const message = `The profile ${profile} is not in the guide or its dependencies, so the resource was not checked.`;
    throw new TestEnded('inconclusive', 'A profile is absent', message);
  }
  const { resourceType } = isResource(subject) ? subject : subject.resource;
  const expected = `a valid ${structure.name}`;
  if (resourceType !== structure.type) {
    return {
      breaches: [{ expected, received: `a ${resourceType}`, cause: 'the wrong type came back' }],
      unchecked: [],
    };
  }
  const findings = run.validator
    .validate(subject, { profiles: structure.derivation === 'constraint' ? [profile] : [] })
    .filter(({ ruleId }) => !rules || (ruleId !== undefined && rules.includes(ruleId)));
  const errors = findings.filter(isError);
  const unchecked = findings.filter((finding) => finding.unchecked).map((finding) => describeFinding(finding, run));
  if (errors.length === 0 && rules && unchecked.length > 0) {
    throw new TestEnded('inconclusive', 'A rule could not be checked', `Not checked: ${unchecked.join('; ')}.`);
  }
  const breaches = [...Map.groupBy(errors, ({ ruleId, code }) => ruleId ?? code).values()].flatMap(([first, ...rest]) =>
    first
      ? {
          expected,
          received: `one with an error at ${describeFinding(first, run)}${rest.length > 0 ? ` and ${rest.length} like it` : ''}`,
          cause: first.ruleId ? `a returned resource breaks ${first.ruleId}` : 'a returned resource is not valid FHIR',
          detail: '',
        }
      : [],
  );
  return { breaches, unchecked };
}
