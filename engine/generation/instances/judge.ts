import type { Finding } from '../../validation/finding.ts';
import type { Validator } from '../../validation/validator.ts';
import type { FixtureStore } from './fixture-store.ts';
import { resourceOf } from './part.ts';
import type { Part } from './part.ts';

/** Searches come back to the same instance often, but only while they are on one profile. */
const REMEMBERED = 2000;

/** The validator's verdict on an instance as it would be sent. */
export class Judge {
  readonly #validator: Validator;
  readonly #fixtures: FixtureStore;
  readonly #byContent = new Map<string, Finding[]>();
  readonly #byPart = new WeakMap<Part, Finding[]>();

  constructor(validator: Validator, fixtures: FixtureStore) {
    this.#validator = validator;
    this.#fixtures = fixtures;
  }

  findings(root: Part): Finding[] {
    const findings = this.#byPart.get(root) ?? this.findingsOfDraw(root, 0);
    this.#byPart.set(root, findings);
    return findings;
  }

  /** Each draw has other samples for the made-up values. */
  findingsOfDraw(root: Part, draw: number): Finding[] {
    const resource = resourceOf(root);
    const profile = root.shape.profile?.url;
    const key = `${draw} ${profile} ${JSON.stringify(resource)}`;
    let findings = this.#byContent.get(key);
    if (!findings) {
      findings = this.#validator.validate(this.#fixtures.sample(resource, draw), {
        profiles: profile === undefined ? [] : [profile],
        resolveReference: (reference) => this.#fixtures.resolveSample(reference),
      });
      if (this.#byContent.size >= REMEMBERED) this.#byContent.clear();
      this.#byContent.set(key, findings);
    }
    return findings;
  }
}
