import type { Check, Expectation, Statuses } from '../../../suites/expectation-schema.ts';
import type { Step, StepOf } from '../../../suites/step-schema.ts';
import type { Edit, Specimen } from './specimen.ts';

export function needsOf({ type }: Specimen, ...features: string[]): string[] {
  return features.map((feature) => `${type} ${feature}`);
}

export function given({ type, fixture }: Specimen, name = 'made'): StepOf<'create'> {
  return { do: 'create', label: `Create the ${type}`, setup: true, fixture, as: name };
}

export function get(label: string, url: string, expect: Expectation | Expectation[]): StepOf<'request'> {
  return { do: 'request', label, method: 'GET', url, expect };
}

/** Updates what `given` made. */
export function update({ patch }: Edit, more: Partial<StepOf<'request'>> = {}): StepOf<'request'> {
  return { do: 'request', label: 'Update it', method: 'PUT', url: '${made}', fixture: 'made', patch, ...more };
}

export function holds({ path }: Edit, value: string, says: string, from = ''): Check {
  return { path: `${from}${path} contains '${value}'`, says };
}

/** Reads what `given` made, and expects the value from before or after the edit. */
export function readBack(edit: Edit, state: 'before' | 'after', meaning: string): Step {
  const says = `${edit.path} has its ${state === 'after' ? 'new' : 'old'} value`;
  return get('Read it back', '${made}', [{ status: [200] }, { that: [holds(edit, edit[state], says)], meaning }]);
}

/** Expects one of these statuses, and says what it means if one of the `telling` ones comes instead. */
export function unless(status: Statuses, telling: Statuses, meaning: string): Expectation[] {
  return [{ ifStatus: telling, status, meaning }, { status }];
}
