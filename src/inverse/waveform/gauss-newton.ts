// Gauss–Newton steps. Each runs some iterations of L-BFGS on the objective with its waves linearised, which need
// no solve. How many is like a trust region: it grows while the true objective falls as foretold.
import { type Bounds, type Correction, type Iterate, minimize } from '../../numerics/lbfgs.js';
import type { Evaluation, Objective } from './objective.js';

const MOST_ITERATIONS = 32;
/** Shares of the foretold gain: below the first the next step is shorter, and above the second longer. */
const KEPT_SHARE = { poor: 0.4, good: 0.7 };

let linearizations = 0;

type Point = Iterate<Evaluation>;

/** As `minimize`. Within a step, values are those foretold, plus their share of the error found at its end. */
export async function* gaussNewton(
  objective: Objective,
  start: Float64Array,
  bounds: Bounds,
  firstStep: number,
  precondition: (gradient: Float64Array) => Float64Array,
): AsyncGenerator<Point> {
  const corrections: Correction[] = [];
  async function linearizeAt(x: Float64Array) {
    const id = ++linearizations;
    const points = minimize(
      (near) => objective(near, id),
      x,
      bounds,
      firstStep,
      precondition,
      corrections,
    );
    return { points, from: (await points.next()).value as Point };
  }

  let { points, from } = await linearizeAt(start);
  yield from;
  for (let length = 1; ;) {
    const path: Point[] = [];
    for await (const point of points) if (path.push(point) === length) break;
    let end, next;
    // A step that gains nothing is cut back along its path.
    for (; (end = path.at(-1)); path.length >>= 1) {
      next = await linearizeAt(end.x);
      if (next.from.value < from.value) break;
    }
    if (!end || !next) break;
    const share = (from.value - next.from.value) / (from.value - end.value);
    for (const [i, point] of path.entries()) {
      const mended = (key: 'value' | 'residual'): number =>
        point[key] + ((next.from[key] - end[key]) * (i + 1)) / path.length;
      yield { ...point, value: mended('value'), residual: mended('residual') };
    }
    const factor = share < KEPT_SHARE.poor ? 0.5 : share > KEPT_SHARE.good ? 2 : 1;
    length = Math.min(Math.ceil(factor * path.length), MOST_ITERATIONS);
    ({ points, from } = next);
  }
  // Where not even one iteration is foretold rightly, the true objective has a line search.
  const rest = minimize(objective, from.x, bounds, firstStep, precondition);
  await rest.next();
  yield* rest;
}
