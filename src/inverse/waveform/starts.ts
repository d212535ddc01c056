// Other starts for a strong object. From an empty medium its waves are a cycle off, so the search
// begins again from soft discs that each delay them by a different phase.
import { nodeCoordinates } from '../../core/geometry.js';
import type { TaskOptions } from '../../core/types.js';
import { project } from '../../numerics/lbfgs.js';
import { type Outcome, descend, type Descent } from './descent.js';

/** As shares of the domain's side. */
const RADII = [0.2, 0.3, 0.4];
/** The delay along a diameter, in radians. The steps are well within half a cycle. */
const DELAYS = [2, 3.5, 5, 6.5, 8, 9.5, 11, 12.5];
/** The rim's width, as a share of the radius. */
const SOFTNESS = 0.1;
const LARGEST_CONTRAST = 4;
/** Every start gets a few iterations, and only those that fit best get more. */
const ROUNDS = [
  { iterations: 8, kept: 6 },
  { iterations: 16, kept: 2 },
];

/** The centre of energy of `image`, which is [channel, y, x]. */
function centroid(image: Float64Array, size: number): [number, number] {
  const nodes = nodeCoordinates(size);
  let [x, y, energy] = [0, 0, 0];
  image.forEach((value, i) => {
    x += value ** 2 * nodes.x[i % size];
    y += value ** 2 * nodes.y[Math.floor(i / size) % size];
    energy += value ** 2;
  });
  return [x / energy, y / energy];
}

async function softDiscs(
  { misfit, size, bounds }: Descent,
  omega: number,
): Promise<Float64Array[]> {
  // The back-projection of a strong object has the wrong values, but lies in the right place.
  const [x, y] = centroid(await misfit.backProject(), size);
  const nodes = nodeCoordinates(size);
  return RADII.flatMap((radius) => {
    const shape = bounds.lower.map((_, i) => {
      if (i >= size ** 2) return 0;
      const distance = Math.hypot(nodes.x[i % size] - x, nodes.y[Math.floor(i / size)] - y);
      return (1 - Math.tanh((distance / radius - 1) / SOFTNESS)) / 2;
    });
    return DELAYS.map((delay) => (1 + delay / (2 * radius * omega)) ** 2 - 1)
      .filter((contrast) => contrast <= LARGEST_CONTRAST)
      .map((contrast) => shape.map((value) => contrast * value))
      .map((disc) => project(disc, bounds));
  });
}

/** The discs that fit best after some iterations. `omega` is that of its lowest frequency. */
export async function promisingStarts(
  descent: Descent,
  omega: number,
  onProgress: TaskOptions['onProgress'],
): Promise<Outcome[]> {
  let starts = await softDiscs(descent, omega);
  let outcomes: Outcome[] = [];
  let done = 0;
  const total = starts.length + Math.min(starts.length, ROUNDS[0].kept);
  for (const { iterations, kept } of ROUNDS) {
    outcomes = [];
    for (const start of starts) {
      outcomes.push(await descend({ ...descent, iterations, patient: false }, start));
      onProgress?.({ stage: 'other starts', done: ++done, total });
    }
    outcomes = outcomes.sort((a, b) => a.excess - b.excess).slice(0, kept);
    starts = outcomes.map(({ x }) => x);
  }
  return outcomes;
}
