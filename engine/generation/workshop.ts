import { WorkbenchError } from '../base/workbench-error.ts';
import type { Guide } from '../guides/guide.ts';
import type { GuideFault, RuleCoverage } from '../suites/suite-schema.ts';
import { Validator } from '../validation/validator.ts';
import type { GenerationContext, GenerationOptions } from './context.ts';
import { Examples } from './examples/examples.ts';
import { expectationsOf } from './expectations.ts';
import type { FixtureStore } from './instances/fixture-store.ts';
import { InstanceSource } from './instances/instance-source.ts';
import { Synthesis } from './instances/synthesis.ts';
import { subjectsOf } from './subjects.ts';

/** The context, with the tools behind it for the families that work on an instance's parts. */
export interface Workshop extends GenerationContext {
  readonly fixtures: FixtureStore;
  readonly synthesis: Synthesis;
  readonly examples: Examples;
  /** False if the options name some profiles only. */
  readonly selectsAll: boolean;
  /** Filled in as the tests of rules are made. */
  readonly coverage: RuleCoverage[];
  readonly faults: readonly GuideFault[];
}

export function openWorkshop(guide: Guide, options: GenerationOptions = {}): Workshop {
  const expectations = expectationsOf(guide, options.capabilityStatement);
  if (!expectations) {
    const known = guide.capabilityStatements.map(({ url, id }) => String(id ?? url)).join(', ');
    throw new WorkbenchError(
      `The guide ${guide.name} has no CapabilityStatement "${options.capabilityStatement}" for servers.`,
      known === '' ? 'Leave the choice out.' : `Choose among ${known}, or leave the choice out.`,
    );
  }
  const wanted = options.profiles?.length ? options.profiles : undefined;
  const subjects = subjectsOf(guide, expectations, wanted);
  const validator = new Validator(guide.definitions);
  const synthesis = new Synthesis(guide, validator, expectations);
  const examples = new Examples(synthesis, validator);
  const faults = [...examples.faults];
  return {
    guide,
    validator,
    expectations,
    subjects,
    rejectionLevel: options.rejectionLevel ?? 'SHALL',
    instances: new InstanceSource(synthesis, examples),
    fixtures: synthesis.fixtures,
    synthesis,
    examples,
    selectsAll: wanted === undefined,
    coverage: [],
    faults,
    report: (fault) => faults.push(fault),
  };
}
