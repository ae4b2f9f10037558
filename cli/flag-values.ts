import { WorkbenchError } from '../engine/base/workbench-error.ts';
import { FHIR_VERSIONS, fhirVersionOf, type FhirVersion } from '../engine/workbench/vocabulary.ts';

/** Each value may itself be a list with commas. Case does not matter. */
export function choicesOf<Choice extends string>(
  flag: string,
  values: string[] | undefined,
  allowed: readonly Choice[],
): Choice[] | undefined {
  return values
    ?.flatMap((value) => value.split(','))
    .map((value) => {
      const choice = allowed.find((each) => each.toLowerCase() === value.trim().toLowerCase());
      if (!choice) throw new WorkbenchError(`${flag} cannot be "${value}".`, `Choose from: ${allowed.join(', ')}.`);
      return choice;
    });
}

export function releaseOf(text: string | undefined): FhirVersion | undefined {
  const release = text === undefined ? undefined : fhirVersionOf(text);
  if (text === undefined || release) return release;
  throw new WorkbenchError(`FHIR ${text} is not supported.`, `Choose from: ${FHIR_VERSIONS.join(', ')}.`);
}

/** The message does not quote the text, which may hold a secret. */
export function pairOf(flag: string, text: string, form: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1) throw new WorkbenchError(`A value of ${flag} has no name before an "=".`, `Write it as ${form}.`);
  return [text.slice(0, at), text.slice(at + 1)];
}

const ENDINGS = { testreport: '.testreport.json', json: '.json', html: '.html', csv: '.csv', junit: '.xml' };

/** The format that was asked for, or else the one that the name of the file suggests. */
export function formatFor<Format extends keyof typeof ENDINGS>(
  { format, out = '' }: { format?: Format | 'text'; out?: string },
  allowed: readonly Format[],
): Format | 'text' {
  const suggested = allowed.filter((each) => out.toLowerCase().endsWith(ENDINGS[each]));
  return format ?? suggested.sort((a, b) => ENDINGS[b].length - ENDINGS[a].length)[0] ?? 'text';
}
