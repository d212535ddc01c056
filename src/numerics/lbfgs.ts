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

export interface Correction {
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

  /** target += factor · values. In the same pass, it gives the products of `next` with that and with `other`. */
  addAndDot(
    target: Float64Array,
    factor: number,
    values: Float64Array,
    next: Float64Array,
    other = next,
  ): [number, number] {
    const { indices } = this;
    let first = 0;
    let second = 0;
    for (let k = 0; k < indices.length; k++) {
      const i = indices[k];
      first += next[i] * (target[i] += factor * values[i]);
      second += next[i] * other[i];
    }
    return [first, second];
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
  const newestFirst: (Correction & { curvature: number; share: number })[] = [];
  const rest = descent.slice();
  // Each sum waits for the pass that takes the next products.
  let [factor, addend] = [0, descent];
  for (const { step, change } of [...corrections].reverse()) {
    const [along, curvature] = free.addAndDot(rest, factor, addend, step, change);
    if (curvature > 0) newestFirst.push({ step, change, curvature, share: along / curvature });
    [factor, addend] = [curvature > 0 ? -along / curvature : 0, change];
  }
  if (newestFirst.length === 0) return undefined;
  free.addScaled(rest, factor, addend);
  const [newest] = newestFirst;
  const direction = free.scaled(
    newest.curvature / free.dot(newest.change, precondition(free.scaled(1, newest.change))),
    precondition(rest),
  );
  factor = 0;
  for (const { step, change, curvature, share } of newestFirst.reverse()) {
    const [along] = free.addAndDot(direction, factor, addend, change);
    [factor, addend] = [share - along / curvature, step];
  }
  free.addScaled(direction, factor, addend);
  return direction;
}

/**
 * Yields the start and then each better point, until none can be found; the caller decides when to
 * stop sooner. The objective is not negative. A step taken without knowledge of the curvature
 * moves no variable by more than `firstStep`. `precondition` is a symmetric, positive guess at
 * the inverse of the curvature, up to a factor. `corrections` is its memory, which may come from a like objective.
 */
export async function* minimize<E extends ValueAndGradient>(
  evaluate: (x: Float64Array) => Promise<E>,
  start: Float64Array,
  bounds: Bounds,
  firstStep: number,
  precondition = (gradient: Float64Array): Float64Array => gradient,
  corrections: Correction[] = [],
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
  yield current;
  for (;;) {
    const { x, gradient, value } = current;
    const free = new FreeVariables(current, bounds);
    const descent = free.scaled(-1, gradient);
    if (!(largestMagnitude(descent) > 0)) return;

    const direction = quasiNewtonStep(descent, corrections, free, precondition);
    let next = direction && (await search(current, direction));
    if (!next) {
      corrections.length = 0;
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
