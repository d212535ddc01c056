// A descent on the objective of one group of frequencies, and when to stop.
import type { Report } from '../../core/types.js';
import { minimize, type Bounds } from '../../numerics/lbfgs.js';
import { combined, largestMagnitude } from '../../numerics/vectors.js';
import { SOLVER_ERROR } from '../score/fit.js';
import { gaussNewton } from './gauss-newton.js';
import { penalizedMisfit, type ObjectiveSettings } from './objective.js';

/** A descent has stalled when a window of iterations lowers the objective by less than this share. */
const STALL = 1e-3;
const STALL_WINDOW = 5;
/** Beyond its usual iterations, a descent goes on while each window of them takes this share off the misfit. */
const PROGRESS = { window: 10, share: 0.04 };
const MOST_ITERATIONS = 400;
/** Enough to land within a sixteenth of a step of the noise level. */
const BISECTIONS = 4;

export interface Descent extends ObjectiveSettings {
  bounds: Bounds;
  /** The start nearly explains the data, and is to change only as far as they demand. */
  polishing?: boolean;
  /** How many times the usual errors the rig is said to have. Gains that much smaller would only fit them. */
  roughness?: number;
  iterations: number;
  /** It may go beyond `iterations` while the fit improves. */
  patient?: boolean;
  onIteration?(done: number, x: Float64Array, history: number[]): Promise<void>;
}

/**
 * The misfit at which to stop, since going below it would fit noise. Total variation guards against
 * that by itself, but a good start has more to lose than to gain.
 */
function sufficientMisfit({ misfit, variation, polishing }: Descent): number {
  const noise = misfit.noise ?? 0;
  if (!polishing) return variation ? 0 : noise;
  const uncertainty = 3 / Math.sqrt(misfit.dataCount);
  return Math.hypot(noise * (1 + uncertainty), SOLVER_ERROR);
}

function isImproving(history: number[], noise = 0): boolean {
  const [before, now] = [history.at(-1 - PROGRESS.window) ?? Infinity, history.at(-1) ?? Infinity];
  return now > Math.hypot(noise, SOLVER_ERROR) && !(now > (1 - PROGRESS.share) * before);
}

interface Point {
  x: Float64Array;
  residual: number;
}

/** The last point on the way from `from` to `to` whose misfit is still above `level`. */
async function stopShort(
  { misfit, signal }: Descent,
  from: Point,
  to: Float64Array,
  level: number,
): Promise<Point> {
  for (let i = 0; i < BISECTIONS; i++) {
    const x = from.x.map((value, at) => (value + to[at]) / 2);
    const residual = Math.sqrt((await misfit.evaluate(x, signal)).value);
    if (residual > level) from = { x, residual };
    else to = x;
  }
  return from;
}

export interface Outcome extends Pick<Report, 'stop' | 'history'> {
  x: Float64Array;
  /** The misfit, noise aside. */
  excess: number;
}

/** `start` sets the scales of the objective, also for a descent that resumes `from` a later point. */
export async function descend(
  descent: Descent,
  start: Float64Array,
  from = start,
): Promise<Outcome> {
  const { anchor, polishing, roughness = 1 } = descent;
  const peak = largestMagnitude(anchor && !polishing ? combined(start, -1, anchor) : start);
  const sufficient = sufficientMisfit(descent);
  const noisy = (descent.misfit.noise ?? 0) > SOLVER_ERROR;
  const firstStep = Math.max(0.1, peak / 4);
  const values: number[] = [];
  const history: number[] = [];
  let best: Point = { x: from, residual: Infinity };
  const outcome = (stop: Report['stop']): Outcome => ({
    x: best.x,
    stop,
    history,
    excess: Math.sqrt(Math.max(0, best.residual ** 2 - (descent.misfit.noise ?? 0) ** 2)),
  });
  for await (const point of (descent.misfit.linearizes ? gaussNewton : minimize)(
    penalizedMisfit(descent, start, peak),
    from,
    descent.bounds,
    firstStep,
    descent.misfit.precondition,
  )) {
    const { x, value, residual } = point;
    const done = values.push(value) - 1;
    // One step can go far past the noise level, and all that it adds there is noise.
    const overshot = done > 0 && residual < sufficient && noisy;
    best = overshot ? await stopShort(descent, best, x, sufficient) : point;
    if (done > 0) history.push(best.residual);
    await descent.onIteration?.(done, best.x, history);
    if (residual <= sufficient) return outcome(noisy ? 'noise-level' : 'converged');
    if (done >= STALL_WINDOW && values[done - STALL_WINDOW] - value < roughness * STALL * value)
      break;
    if (done < descent.iterations) continue;
    if (!descent.patient || done >= MOST_ITERATIONS) return outcome('iterations');
    if (!isImproving(history, descent.misfit.noise)) break;
  }
  return outcome('stalled');
}
