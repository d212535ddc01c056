// L-BFGS within bounds: the quasi-Newton step is taken in the variables that no bound holds, and
// the line search follows its projection onto the box.
import { combined, dot, largestMagnitude } from './vectors.js';

export interface ValueAndGradient {
  value: number;
  gradient: Float64Array;
}

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

export type Iterate<E> = E & { x: Float64Array };

interface Correction {
  step: Float64Array;
  change: Float64Array;
}

const MEMORY = 20;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 8;

export function project(x: Float64Array, { lower, upper }: Bounds): Float64Array {
  const within = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) within[i] = Math.min(upper[i], Math.max(lower[i], x[i]));
  return within;
}

const difference = (a: Float64Array, b: Float64Array): Float64Array => combined(a, -1, b);

/** The variables that no bound holds. Sums run over them in place, since copies of the memory cost more than a solve. */
class FreeVariables {
  private readonly indices: Int32Array;

  constructor({ x, gradient }: Iterate<ValueAndGradient>, { lower, upper }: Bounds) {
    const indices = new Int32Array(x.length);
    let count = 0;
    for (let i = 0; i < x.length; i++)
      if (!(gradient[i] > 0 ? x[i] <= lower[i] : x[i] >= upper[i])) indices[count++] = i;
    this.indices = indices.subarray(0, count);
  }

  dot(a: Float64Array, b: Float64Array): number {
    const { indices } = this;
    let sum = 0;
    for (let k = 0; k < indices.length; k++) sum += a[indices[k]] * b[indices[k]];
    return sum;
  }

  addScaled(target: Float64Array, factor: number, values: Float64Array): void {
    const { indices } = this;
    for (let k = 0; k < indices.length; k++) target[indices[k]] += factor * values[indices[k]];
  }

  /** Zero at the held variables. */
  scaled(factor: number, values: Float64Array): Float64Array {
    const part = new Float64Array(values.length);
    this.addScaled(part, factor, values);
    return part;
  }
}

/** The two-loop recursion, or undefined when no correction has positive curvature. */
function quasiNewtonStep(
  descent: Float64Array,
  corrections: Correction[],
  free: FreeVariables,
  precondition: (values: Float64Array) => Float64Array,
): Float64Array | undefined {
  const newestFirst = corrections
    .map((pair) => ({ ...pair, curvature: free.dot(pair.step, pair.change), share: 0 }))
    .filter(({ curvature }) => curvature > 0)
    .reverse();
  if (newestFirst.length === 0) return undefined;
  const rest = descent.slice();
  for (const pair of newestFirst) {
    pair.share = free.dot(pair.step, rest) / pair.curvature;
    free.addScaled(rest, -pair.share, pair.change);
  }
  const [newest] = newestFirst;
  const direction = free.scaled(
    newest.curvature / free.dot(newest.change, precondition(free.scaled(1, newest.change))),
    precondition(rest),
  );
  for (const { step, change, curvature, share } of newestFirst.reverse()) {
    free.addScaled(direction, share - free.dot(change, direction) / curvature, step);
  }
  return direction;
}

/**
 * Yields the start and then each better point, until none can be found; the caller decides when to
 * stop sooner. The objective is not negative. A step taken without knowledge of the curvature
 * moves no variable by more than `firstStep`. `precondition` is a symmetric, positive guess at
 * the inverse of the curvature, up to a factor.
 */
export async function* minimize<E extends ValueAndGradient>(
  evaluate: (x: Float64Array) => Promise<E>,
  start: Float64Array,
  bounds: Bounds,
  firstStep: number,
  precondition = (gradient: Float64Array): Float64Array => gradient,
): AsyncGenerator<Iterate<E>> {
  const visit = async (point: Float64Array): Promise<Iterate<E>> => {
    const x = project(point, bounds);
    return { ...(await evaluate(x)), x };
  };

  async function search(
    from: Iterate<E>,
    direction: Float64Array,
  ): Promise<Iterate<E> | undefined> {
    for (let tries = 0, length = 1; tries < MAX_BACKTRACKS; tries++) {
      const trial = await visit(combined(from.x, length, direction));
      const slope = dot(from.gradient, difference(trial.x, from.x));
      const gain = trial.value - from.value;
      if (gain < 0 && gain <= SUFFICIENT_DECREASE * slope) return trial;
      const parabola = -slope / (2 * (gain - slope));
      length *= parabola > 0.1 ? Math.min(parabola, 0.5) : 0.1;
    }
    return undefined;
  }

  let current = await visit(start);
  let corrections: Correction[] = [];
  yield current;
  for (;;) {
    const { x, gradient, value } = current;
    const free = new FreeVariables(current, bounds);
    const descent = free.scaled(-1, gradient);
    if (!(largestMagnitude(descent) > 0)) return;

    const direction = quasiNewtonStep(descent, corrections, free, precondition);
    let next = direction && (await search(current, direction));
    if (!next) {
      corrections = [];
      const downhill = free.scaled(1, precondition(descent));
      const length = Math.min(
        value / dot(descent, downhill),
        firstStep / largestMagnitude(downhill),
      );
      next = await search(current, free.scaled(length, downhill));
    }
    if (!next) return;
    corrections.push({ step: difference(next.x, x), change: difference(next.gradient, gradient) });
    if (corrections.length > MEMORY) corrections.shift();
    yield (current = next);
  }
}
