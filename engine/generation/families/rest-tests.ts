import type { Test } from '../../suites/suite-schema.ts';
import type { GenerationContext } from '../context.ts';
import { answerCases } from './rest/answer-cases.ts';
import { conditionalCases } from './rest/conditional-cases.ts';
import { interactionCases } from './rest/interaction-cases.ts';
import { writeCases } from './rest/write-cases.ts';
import { describedTest } from './specimens/case.ts';
import { specimensOf } from './specimens/specimen.ts';

/**
 * Each test has the level that the specification gives it. An interaction that the guide leaves optional is skipped
 * on a server that does not claim it, and held to the specification on one that does.
 */
export function* restTests(context: GenerationContext): Generator<Test> {
  const specimens = specimensOf(context);
  for (const each of [...answerCases(specimens, context), ...writeCases(specimens, context)]) {
    yield describedTest('rest', 'server', each, context);
  }
  for (const specimen of specimens) {
    for (const each of [...interactionCases(specimen, context), ...conditionalCases(specimen)]) {
      yield describedTest('rest', specimen.type, each, context);
    }
  }
}
