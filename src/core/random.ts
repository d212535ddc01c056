import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

export interface Random {
  uniform(low?: number, high?: number): number;
  /** Both ends included. */
  integer(low: number, high: number): number;
  normal(): number;
  /** In place. */
  shuffle<T>(items: T[]): T[];
}

/** Four well-mixed words from a key: neighbouring seeds must not give related streams. */
function hashKey(key: string): number[] {
  return [1, 2, 3, 4].map((lane) => {
    let word = Math.imul(lane, 0x9e3779b9);
    for (let i = 0; i < key.length; i++) {
      word = Math.imul(word ^ key.charCodeAt(i), 0x85ebca6b);
      word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
      word ^= word >>> 16;
    }
    return word;
  });
}

export const logUniform = (low: number, high: number, random: Random): number =>
  low * (high / low) ** random.uniform();

/** A stream that depends on its keys alone, as in `createRandom('noise', seed, sampleIndex)`. */
export function createRandom(...keys: (string | number)[]): Random {
  const generator = xoroshiro128plusFromState(hashKey(keys.join('/')));
  const uniform = (low = 0, high = 1): number => low + (high - low) * uniformFloat64(generator);
  const integer = (low: number, high: number): number => Math.floor(uniform(low, high + 1));
  return {
    uniform,
    integer,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    shuffle(items) {
      for (let i = items.length - 1; i > 0; i--) {
        const j = integer(0, i);
        [items[i], items[j]] = [items[j], items[i]];
      }
      return items;
    },
  };
}
