import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { installedPath } from '../../engine/base/installation.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { compareSnapshots } from './snapshot-comparison.ts';

// R4's own tools let `valueQuantity` rule out the other types, which its text forbids and later tools no longer do.
const NARROWED = [
  'bodyheight',
  'bodytemp',
  'bodyweight',
  'bp',
  'cholesterol',
  'hdlcholesterol',
  'headcircum',
  'heartrate',
  'ldlcholesterol',
  'oxygensat',
  'resprate',
  'triglyceride',
].map((id) => `${id} Observation.value[x]: type`);

it.each([
  ['hl7.fhir.r5.core', '5.0', 64, []],
  ['hl7.fhir.r4b.core', '4.3', 439, NARROWED],
  [
    'hl7.fhir.r4.examples',
    '4.0',
    439,
    [
      ...NARROWED,
      // A required type slice makes the choice required; the published snapshot leaves that implied.
      'bmi Observation.value[x]: min',
      'devicemetricobservation Observation.effective[x]: min',
      // The extension's own definition allows one.
      'clinicaldocument Composition.extension:versionNumber: max',
    ],
  ],
])('makes the snapshots that %s publishes', (name, version, count, known) => {
  const folder = installedPath('node_modules', name);
  const resources = readdirSync(folder)
    .filter((file) => file.startsWith('StructureDefinition-'))
    .map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')));
  const comparison = compareSnapshots(resources, coreDefinitions(version));
  expect(comparison.size).toBe(count);
  expect([...comparison].flatMap(([id, differences]) => differences.map((text) => `${id} ${text}`)).sort()).toEqual(
    known.toSorted(),
  );
});
