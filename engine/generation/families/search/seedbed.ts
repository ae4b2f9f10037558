import type { SearchParameter } from '../../../guides/conformance-types.ts';
import type { Instance } from '../../context.ts';
import type { Planter } from './planter.ts';
import type { Seed } from './seed.ts';

/** An anchor that the parameters find, and for each of them the near miss, if the profile allows one. */
export interface Planting {
  anchor: Seed;
  misses: Map<SearchParameter, Seed | undefined>;
}

/** The seeds of one resource type. One anchor carries as many parameters as it can, so that tests share their data. */
export class Seedbed {
  readonly #planter: Planter;
  readonly #starts: () => Iterable<Instance>;
  readonly #all: readonly SearchParameter[];
  readonly #anchors: { anchor: Seed; parameters: SearchParameter[] }[] = [];

  /** `starts` gives a minimal instance of each profile that might do, best first. */
  constructor(planter: Planter, starts: () => Iterable<Instance>, all: readonly SearchParameter[]) {
    this.#planter = planter;
    this.#starts = starts;
    this.#all = all;
  }

  /** Undefined if no valid instance has a value for all of them. */
  plantingFor(wanted: readonly SearchParameter[]): Planting | undefined {
    let best: Planting | undefined;
    for (const anchor of this.#anchorsWith(wanted)) {
      const misses = new Map(wanted.map((parameter) => [parameter, this.#planter.nearMiss(anchor, parameter)]));
      if (misses.values().every(Boolean)) return { anchor, misses };
      best ??= { anchor, misses };
      // No profile will give these a near miss.
      if (wanted.some(({ code }) => code === '_profile' || code === '_lastUpdated')) break;
    }
    return best;
  }

  *#anchorsWith(wanted: readonly SearchParameter[]): Generator<Seed> {
    const known = this.#anchors.filter(({ parameters }) => wanted.every((each) => parameters.includes(each)));
    yield* known.map(({ anchor }) => anchor);
    for (const start of this.#starts()) {
      if (known.some(({ anchor }) => anchor.instance.profile === start.profile)) continue;
      const anchor = this.#newAnchor(start, wanted);
      if (anchor) yield anchor;
    }
  }

  #newAnchor(start: Instance, wanted: readonly SearchParameter[]): Seed | undefined {
    let anchor = this.#planter.seedOf(start);
    const parameters: SearchParameter[] = [];
    const unplaced = this.#all.filter(
      (parameter) => !this.#anchors.some((each) => each.parameters.includes(parameter)),
    );
    for (const parameter of new Set([...wanted, ...unplaced])) {
      const planted = this.#planter.planted(anchor, parameter);
      // Two parameters may want one element in different ways, as `phone` and `email` do.
      if (planted && parameters.every((earlier) => planted.termOf(earlier) !== undefined)) {
        anchor = planted;
        parameters.push(parameter);
      } else if (wanted.includes(parameter)) return undefined;
    }
    this.#anchors.push({ anchor, parameters });
    return anchor;
  }
}
