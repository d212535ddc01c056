// The problem that most papers pose: sharp objects among line sources, with white noise and no other flaw.
import { addNoise, simulate } from 'equiscatter';
import { logUniform } from '../src/core/random.js';
import { drawMedium } from '../src/media/index.js';
import { bandLimited, cellAverages, fineSize } from '../src/media/off-grid.js';
import { polar } from '../src/numerics/complex.js';
import { largestMagnitude } from '../src/numerics/vectors.js';
import { chance, choose } from '../src/training/universal/chance.js';
import { drawStrength } from '../src/training/universal/scenes.js';

function drawRig(random) {
  const span = 2 * Math.PI * (chance(0.4, random) ? random.uniform(0.5, 0.9) : 1);
  const radius = logUniform(0.8, 10, random);
  const arc = (length, distance, start) =>
    Array.from({ length }, (_, i) => polar(distance, start + (span * i) / length));
  const start = random.uniform(0, 2 * Math.PI);
  return {
    sources: { kind: 'line', positions: arc(random.integer(8, 24), radius, 0) },
    receivers: { kind: 'point', positions: arc(random.integer(16, 64), 1.05 * radius, start) },
  };
}

export async function drawPlainScene(random, size) {
  const [rig, sampling, count] = [drawRig(random), logUniform(8, 24, random), random.integer(1, 3)];
  const waves = (size - 1) / sampling;
  const frequencies = Array.from({ length: count }, (_, f) => (waves * (f + 1)) / count);
  const family = choose(random, [2, 'mixed'], [2, 'discs'], [1, 'breast']);
  const [fine, seed] = [fineSize(size), random.integer(1e6, 1e9)];
  const { eta } = drawMedium(family, fine, { seed, offGrid: true });
  const peak = largestMagnitude(eta);
  const shape = eta.map((value) => value / peak);
  const strength = drawStrength(shape, fine, { frequencies }, sampling, random);
  const object = { size: fine, eta: shape.map((value) => strength * value) };
  const acquisition = { rig, frequencies, onWarning() {} };
  const exact = await simulate(bandLimited(object, 2 * size - 1), acquisition);
  return {
    medium: cellAverages(object, size),
    measurement: addNoise(exact, { level: logUniform(0.01, 0.25, random), seed }),
    options: { size },
  };
}
