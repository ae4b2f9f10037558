import { randomBytes } from 'node:crypto';
import { TestEnded } from './test-ended.ts';

/** Gives the value of a placeholder such as `unique` or `digits:9:label`, the same each time it is asked. */
export type MadeUp = (placeholder: string) => string;

const ALPHABETS = new Map([
  ['digits', '0123456789'],
  ['letters', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'],
  ['hex', '0123456789abcdef'],
]);
const LONGEST = 64;
/** A prime, so stepping by it reaches every value of a length before it repeats one. */
const STRIDE = 2n ** 521n - 1n;

/** Values that no other test and no other run uses, as far as their length allows. */
export class MadeUpValues {
  readonly #token: string;
  readonly #start = BigInt(`0x${randomBytes(48).toString('hex')}`);
  #count = 0;

  constructor(token: string) {
    this.#token = token;
  }

  newScope(): MadeUp {
    const values = new Map<string, string>();
    return (placeholder) => {
      const value = values.get(placeholder) ?? this.#next(placeholder);
      values.set(placeholder, value);
      return value;
    };
  }

  #next(placeholder: string): string {
    this.#count += 1;
    const [name = '', argument] = placeholder.split(':');
    const serial = this.#count.toString(16);
    if (name === 'unique') return this.#token + serial.padStart(6, '0');
    if (name === 'uuid') return `${serial.padStart(8, '0')}-0000-4000-8000-${this.#token}`;
    const alphabet = ALPHABETS.get(name);
    const length = Number(argument);
    if (!alphabet || !Number.isInteger(length) || length < 1 || length > LONGEST) {
      const problem = `"\${${placeholder}}" is not a made-up value. Write it like \${digits:9}, with a length up to ${LONGEST}.`;
      throw new TestEnded('error', 'The test has a mistake in it', problem);
    }
    const radix = BigInt(alphabet.length);
    const number = this.#start + BigInt(this.#count) * STRIDE;
    return Array.from({ length }, (_, place) => alphabet[Number((number / radix ** BigInt(place)) % radix)]).join('');
  }
}
