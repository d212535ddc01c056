import type { Random } from '../../core/random.js';

export const chance = (probability: number, random: Random): boolean =>
  random.uniform() < probability;

/** Each choice is [weight, value]. */
export function choose<T>(random: Random, ...choices: [number, T][]): T {
  let left = random.uniform(
    0,
    choices.reduce((sum, [weight]) => sum + weight, 0),
  );
  return (choices.find(([weight]) => (left -= weight) < 0) ?? choices[0])[1];
}
