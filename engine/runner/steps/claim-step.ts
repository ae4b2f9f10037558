import { offers } from '../../suites/features.ts';
import type { StepOf } from '../../suites/step-schema.ts';
import { listed, type StepOutcome } from '../checks/breach.ts';
import type { TestContext } from '../run-context.ts';

export function quoted(features: readonly string[]): string[] {
  return features.map((feature) => `"${feature}"`);
}

export function runClaim({ features }: StepOf<'claim'>, { run }: TestContext): StepOutcome {
  const absent = features.filter((feature) => !offers(run.offered, feature));
  if (absent.length === 0) return { breaches: [], seen: `The CapabilityStatement claims ${listed(quoted(features))}` };
  return {
    breaches: [
      {
        expected: `the CapabilityStatement to claim ${listed(quoted(absent), 'and', absent.length)}`,
        received: 'no such claim',
        cause: 'the server does not claim something that the guide asks for',
      },
    ],
  };
}
