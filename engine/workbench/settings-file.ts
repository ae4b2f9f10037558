import { existsSync } from 'node:fs';
import { messageOf, WorkbenchError } from '../base/workbench-error.ts';
import { readTextFile } from '../fhir/decode-text.ts';
import { isObject, type JsonValue } from '../fhir/json-value.ts';
import type { Settings } from './api/params.ts';

type Kind = { what: string; fits(value: JsonValue): boolean };

const TEXT: Kind = { what: 'a URL in quotes', fits: (value) => typeof value === 'string' };
const COUNT: Kind = { what: 'a whole number above 0', fits: (value) => Number.isInteger(value) && Number(value) > 0 };

/** Checked without the API's schemas, because every command reads this file and they are slow to load. */
const KINDS: Record<keyof Settings, Kind> = {
  registryUrl: TEXT,
  terminologyUrl: TEXT,
  offline: { what: 'true or false', fits: (value) => typeof value === 'boolean' },
  keepRuns: COUNT,
  keepDays: COUNT,
  attestation: { what: 'an object', fits: isObject },
};

/** A value that is misread could delete runs, so it is refused. Null stands for no value. */
export function readSettings(file: string): Settings {
  const refusal = (cause: string): WorkbenchError =>
    new WorkbenchError(`The settings in ${file} cannot be read: ${cause}.`, 'Correct or delete that file.');
  if (!existsSync(file)) return {};
  const text = readTextFile(file);
  let json: JsonValue;
  try {
    json = JSON.parse(text) as JsonValue;
  } catch (error) {
    throw refusal(messageOf(error));
  }
  if (!isObject(json)) throw refusal('they are not a JSON object');
  for (const [name, { what, fits }] of Object.entries(KINDS)) {
    const value = json[name];
    if (value === null) delete json[name];
    else if (value !== undefined && !fits(value)) throw refusal(`"${name}" must be ${what}`);
  }
  return json;
}
