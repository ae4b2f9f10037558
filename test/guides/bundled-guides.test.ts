import { describe, expect, it } from 'vitest';
import { listBundledGuides } from '../../engine/guides/bundled-guides.ts';
import { checkGuide } from '../../engine/validation/check/check-guide.ts';
import { isError } from '../../engine/validation/finding.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { elementsOf, folderOf, load, packageFiles, profile } from './guide-files.ts';

const bundled = listBundledGuides();

/** The faults that each guide's README lists as published, by the profile that has them. */
const PUBLISHED_FAULTS = {
  lombardia: [
    'RLConditionProblemiSalute business-rule',
    'RLConditionProblemiSalute code-invalid',
    'RLEncounterAccesso code-invalid',
    'RLGoalObiettiviSalute code-invalid',
    'RLLocationPLOLetto code-invalid',
    'RLOperationOutcomeMMG business-rule',
    'RLOperationOutcomeMMG code-invalid',
    'RLServiceRequestPrestazioni business-rule',
    'RLServiceRequestPrestazioni code-invalid',
  ],
};

it('lists five guides', () => {
  expect(bundled.map(({ name }) => name)).toEqual(['imaging', 'lmdi', 'lombardia', 'ncr', 'unicas']);
});

describe.each(bundled)('$name', ({ name, fhirVersion }) => {
  it('loads by name, with a whole snapshot for each profile', async () => {
    const guide = await load(name);
    expect(guide).toMatchObject({ fhirVersion, problems: [] });
    expect(guide.profiles).not.toEqual([]);
  });

  it('has valid examples of each profile, and no faults but the published ones', async () => {
    const guide = await load(name);
    const claimed = guide.examples.flatMap(({ resource }) => resource.meta?.profile ?? []);
    expect(claimed).toEqual(expect.arrayContaining(guide.profiles.map(({ url }) => url)));

    const faults = checkGuide(guide, new Validator(guide.definitions)).flatMap(({ file, findings }) =>
      findings
        .filter(isError)
        .map(({ code }) => `${file.replace(/^definitions\/StructureDefinition-|\.json$/g, '')} ${code}`),
    );
    expect([...new Set(faults)].sort()).toEqual(PUBLISHED_FAULTS[name] ?? []);
  });
});

it('gives way to the full package, in either order', async () => {
  const [{ url }] = (await load('lmdi')).profiles;
  const published = profile(
    'published',
    'MedicationAdministration',
    { 'MedicationAdministration.id': { min: 1 } },
    { url },
  );
  const full = folderOf(packageFiles('hl7.fhir.no.lmdi#1.0.0', [published]));
  for (const sources of [
    ['lmdi', full],
    [full, 'lmdi'],
  ]) {
    const guide = await load(sources);
    expect(guide).toMatchObject({ name: 'hl7.fhir.no.lmdi', excerptOf: undefined });
    expect(elementsOf(guide.definitions.structure(url))['MedicationAdministration.id'].min).toBe(1);
  }
});
