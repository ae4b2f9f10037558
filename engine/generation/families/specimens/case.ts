import { specificationUrl } from '../../../fhir/versions.ts';
import type { Level, TestKind } from '../../../results/result.ts';
import type { Step } from '../../../suites/step-schema.ts';
import type { Test } from '../../../suites/suite-schema.ts';
import type { GenerationContext } from '../../context.ts';

/** What a family says of a test; `describedTest` adds the rest. */
export interface Case {
  name: string;
  title: string;
  level?: Level;
  /** A page and anchor of the specification, and what it says there. */
  source: [page: string, text: string];
  needs: string[];
  steps: Step[];
  profile?: string;
  assumes?: readonly string[];
}

export function describedTest(kind: TestKind, subject: string, given: Case, { guide }: GenerationContext): Test {
  const { name, level = 'SHALL', source, needs, assumes, ...rest } = given;
  return {
    id: `${kind}/${subject}/${name}`,
    kind,
    level,
    source: { url: specificationUrl(guide.fhirVersion, source[0]), text: source[1] },
    ...(needs.length > 0 && { needs: [...new Set(needs)] }),
    ...(assumes?.length && { assumes: [...new Set(assumes)] }),
    ...rest,
  };
}
