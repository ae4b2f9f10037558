import { stringOf } from '../../fhir/json-value.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Guide, GuideFile, LoadProblem } from '../../guides/guide.ts';
import { isError, type Finding } from '../finding.ts';
import { ItemReader } from '../instance/item-reader.ts';
import { Report } from '../report.ts';
import type { Validator } from '../validator.ts';
import { checkCanonicals } from './canonicals.ts';
import { checkStatements } from './definition-faults.ts';
import { profilesOfExamples } from './example-profiles.ts';
import { checkProfile } from './profile-faults.ts';

export interface FileFindings {
  /** Relative to the guide's source. What concerns the whole guide is filed under the guide's name. */
  file: string;
  findings: Finding[];
}

/** The guide's own faults, with an entry for each of its files. */
export function checkGuide(guide: Guide, validator: Validator): FileFindings[] {
  const examples = profilesOfExamples(guide);
  const byFile = new Map<string, Finding[]>();
  const add = (file: string, findings: Finding[]): void => {
    byFile.set(file, [...(byFile.get(file) ?? []), ...findings]);
  };
  for (const file of guide.files) {
    const profiles = examples.get(file);
    add(
      file.path,
      profiles ? validator.validate(file.parsed(), { profiles }) : checkDefinition(file, guide, validator),
    );
  }
  // Last, because making a snapshot can add a problem.
  for (const problem of guide.problems) add(problem.file ?? guide.name, [loadFinding(problem)]);
  return [...byFile].map(([file, findings]) => ({ file, findings }));
}

function loadFinding({ severity, message, position }: LoadProblem): Finding {
  return { severity, code: 'processing', message, location: '', path: [], ...(position && { position }) };
}

function checkDefinition(file: GuideFile, guide: Guide, validator: Validator): Finding[] {
  const parsed = file.parsed();
  const report = new Report();
  const root = new ItemReader(validator.model, new Report()).read(parsed.resource);
  // A snapshot repeats what other files state, and they answer for it.
  const stated = root.descendants((item) => item.baseName !== 'snapshot' || !root.child('differential'));
  checkCanonicals(root, stated, guide, report);
  checkStatements(stated, validator, report);

  const profile = root.type === 'StructureDefinition' ? builtProfile(file, guide) : undefined;
  if (profile) checkProfile(profile, root, validator, report);
  const own = report.findings(parsed);
  const isNew = (finding: Finding): boolean =>
    !own.some(({ location, message }) => location.startsWith(finding.location) && message === finding.message);
  return [...own, ...validator.validate(parsed).filter(isError).filter(isNew).map(softened)];
}

/** Undefined for a file that loses to another with the same URL, which loading has reported. */
function builtProfile({ resource }: GuideFile, { definitions }: Guide): StructureDefinition | undefined {
  const canonical = [stringOf(resource.url), stringOf(resource.version)].filter(Boolean).join('|');
  return definitions.find('StructureDefinition', canonical, resource) === resource
    ? definitions.structure(canonical, resource)
    : undefined;
}

/** Publishing tools write a definition's narrative and annotations, and no verdict depends on them. */
function softened(finding: Finding): Finding {
  return finding.code === 'extension' || finding.location.endsWith('.text.div')
    ? { ...finding, severity: 'warning' }
    : finding;
}
