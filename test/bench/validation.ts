import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { parseJson } from '../../engine/fhir/parse-json.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';
import { Validator } from '../../engine/validation/validator.ts';
import { instanceExamples } from '../fhir/hl7-examples.ts';
import { elapsedMs, median } from './timing.ts';

const WARM_UP_ROUNDS = 3;
const ROUNDS = 7;

export async function measure() {
  for (const file of ['profiles-types', 'profiles-resources']) {
    indexStructureDefinitionBundle(readJson(`fhir/r4/${file}.json`));
  }
  const validator = new Validator(coreDefinitions('4.0'));
  const texts = instanceExamples().map(({ text }) => text);
  return [
    againstMedplum(validator, texts, 'as they stand', 1, (resource) => resource),
    againstMedplum(validator, texts, 'without narratives', 2, withoutNarratives),
    bundleScaling(validator, 1000),
    bundleScaling(validator, 5000),
  ];
}

function againstMedplum(validator, texts, form, target, prepare) {
  const ours = texts.map((text) => prepare(parseJson(text)));
  const theirs = texts.map((text) => prepare(JSON.parse(text)));
  const [measured, baseline] = mediansOf(cpuMs, [
    () => ours.forEach((resource) => validator.validate(resource)),
    () => theirs.forEach(validateWithMedplum),
  ]);
  return {
    name: `Warm validation of ${texts.length} HL7 R4 examples, ${form}`,
    measured: `${measured.toFixed(0)} ms of CPU (${(baseline / measured).toFixed(1)} times as fast)`,
    baseline: `${baseline.toFixed(0)} ms (Medplum)`,
    target: target === 1 ? 'at least as fast' : 'twice as fast',
    met: baseline / measured >= target,
  };
}

function validateWithMedplum(resource) {
  try {
    validateResource(resource);
  } catch {
    // It throws its verdict on an invalid resource.
  }
}

function withoutNarratives(value) {
  if (typeof value !== 'object' || value === null) return value;
  if (value.resourceType && value.text?.div) delete value.text;
  Object.values(value).forEach(withoutNarratives);
  return value;
}

function bundleScaling(validator, size) {
  const [small, large] = [bundleOf(size), bundleOf(10 * size)];
  // The small one is validated ten times over, so that both rounds make the same garbage.
  // By the clock: CPU time would add the collector's helper threads, which only the large one keeps busy.
  const [tenSmall, oneLarge] = mediansOf(elapsedMs, [
    () => Array.from({ length: 10 }, () => validator.validate(small).length),
    () => validator.validate(large),
  ]);
  const growth = (10 * oneLarge) / tenSmall;
  return {
    name: `Validating a Bundle of ${10 * size} linked entries`,
    measured: `${oneLarge.toFixed(0)} ms (${growth.toFixed(1)} times)`,
    baseline: `${(tenSmall / 10).toFixed(0)} ms (${size} entries)`,
    target: 'about 10 times (at most 12)',
    met: growth <= 12,
  };
}

function bundleOf(size) {
  const entry = Array.from({ length: size }, (_, index) => {
    const resource =
      index % 2 === 0
        ? { resourceType: 'Patient', name: [{ family: `Family ${index}` }], gender: 'other' }
        : {
            resourceType: 'Observation',
            contained: [{ resourceType: 'Practitioner', id: 'author' }],
            status: 'final',
            code: { text: 'Mood' },
            subject: { reference: `Patient/e${index - 1}` },
            performer: [{ reference: '#author' }],
          };
    const id = `e${index}`;
    return { fullUrl: `https://bench.test/${resource.resourceType}/${id}`, resource: { ...resource, id } };
  });
  return { resourceType: 'Bundle', type: 'collection', entry };
}

/** The jobs take turns, so that a busy machine slows them alike. */
function mediansOf(time, jobs) {
  const rounds = Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, () => jobs.map(time)).slice(WARM_UP_ROUNDS);
  return jobs.map((_, index) => median(rounds.map((round) => round[index])));
}

function cpuMs(job) {
  const start = process.cpuUsage();
  job();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}
