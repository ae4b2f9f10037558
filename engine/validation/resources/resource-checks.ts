import type { Check } from '../session.ts';
import { checkBundle } from './bundle.ts';
import { checkCapabilityStatement, checkSearchParameter } from './definitions/search-parameters.ts';
import { checkStructureDefinition } from './definitions/structure-definition.ts';
import { checkCodeSystem, checkConceptMap, checkValueSet } from './definitions/terminology-resources.ts';
import { checkMeasureReport } from './measure-report.ts';
import { checkQuestionnaire } from './questionnaires/questionnaire.ts';
import { checkQuestionnaireResponse } from './questionnaires/response.ts';

/** What the specification demands of a resource type in prose rather than in its definition. */
export const RESOURCE_CHECKS: ReadonlyMap<string, Check> = new Map<string, Check>([
  ['Bundle', checkBundle],
  ['CapabilityStatement', checkCapabilityStatement],
  ['CodeSystem', checkCodeSystem],
  ['ConceptMap', checkConceptMap],
  ['MeasureReport', checkMeasureReport],
  ['Questionnaire', checkQuestionnaire],
  ['QuestionnaireResponse', checkQuestionnaireResponse],
  ['SearchParameter', checkSearchParameter],
  ['StructureDefinition', checkStructureDefinition],
  ['ValueSet', checkValueSet],
]);
