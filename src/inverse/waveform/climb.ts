// The passes over the stages that make an inversion.
import type { TaskOptions } from '../../core/types.js';
import { project } from '../../numerics/lbfgs.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { createWaveformMisfit, type WaveformMisfit } from './misfit.js';
import { bestMultiple, firstShape, withPeak } from './scale.js';
import { type Outcome, runStage, type Stage } from './stage.js';

/** Enough to learn the contrast's scale, which the total variation needs. */
const SCOUTING_ITERATIONS = 3;
/** A start with less misfit than this, noise aside, has its waves in the right cycle. */
const NEAR_MISFIT = 0.3;
/** With less than this, noise aside, no other start is tried. */
const GOOD_MISFIT = 0.02;
/** A medium far too weak is a minimum of its own for data of unknown scale, so these strengths are tried too. */
const OTHER_PEAKS = [0.3, -0.25, 1];

export type Settings = Omit<Stage, 'misfit' | 'onIteration'> & Pick<TaskOptions, 'onProgress'>;

/** Reports the iterations of consecutive stages as one count. */
function createCounter({ onProgress }: Settings, limits: number[]) {
  const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);
  const total = sum(limits);
  return (index: number) => (done: number) =>
    onProgress?.({ stage: 'waveform inversion', done: sum(limits.slice(0, index)) + done, total });
}

async function isNear(
  misfit: WaveformMisfit,
  x: Float64Array,
  signal?: AbortSignal,
): Promise<boolean> {
  const { value } = await misfit.evaluate(x, signal);
  return value < NEAR_MISFIT ** 2 + (misfit.noise ?? 0) ** 2;
}

/** Polishes a start that nearly explains the data, and gives undefined for any other. */
export async function polish(
  bands: DataBand[],
  start: Float64Array,
  settings: Settings,
): Promise<Outcome | undefined> {
  const { size, iterations, signal } = settings;
  const misfit = await createWaveformMisfit(bands, size);
  try {
    if (!(await isNear(misfit, start, signal))) return undefined;
    const onIteration = createCounter(settings, [iterations])(0);
    const outcome = await runStage(
      { ...settings, misfit, anchor: start, polishing: true, onIteration },
      start,
    );
    onIteration(iterations);
    return outcome;
  } finally {
    misfit.release();
  }
}

/** Works up through the stages, from the lowest frequency. */
async function climb(
  stages: DataBand[][],
  start: Float64Array,
  settings: Settings,
): Promise<Outcome> {
  const { size, iterations, scaleFree } = settings;
  const limits = stages.map((_, i) =>
    i < stages.length - 1 ? Math.ceil(iterations / 5) : iterations,
  );
  const counter = createCounter(settings, limits);
  let outcome: Outcome = { x: start, stop: 'converged', history: [], excess: 0 };
  async function advance(stage: Stage): Promise<void> {
    const next = await runStage(stage, outcome.x);
    outcome = { ...next, history: [...outcome.history, ...next.history] };
  }
  for (const [index, bands] of stages.entries()) {
    const stage = { ...settings, misfit: await createWaveformMisfit(bands, size) };
    try {
      if (scaleFree && largestMagnitude(outcome.x) === 0)
        outcome.x = firstShape(stage.misfit, start.length);
      if (index === 0) await advance({ ...stage, variation: 0, iterations: SCOUTING_ITERATIONS });
      if (scaleFree) outcome.x = await bestMultiple(stage, outcome.x);
      await advance({ ...stage, iterations: limits[index], onIteration: counter(index) });
    } finally {
      stage.misfit.release();
    }
  }
  counter(stages.length)(0);
  return outcome;
}

/** Runs the last stage again from `start`. */
async function retry(bands: DataBand[], start: Float64Array, settings: Settings): Promise<Outcome> {
  const misfit = await createWaveformMisfit(bands, settings.size);
  try {
    const x = project(start, settings.bounds);
    // The penalty's weight needs the factors that go with this start.
    await misfit.evaluate(x, settings.signal);
    return await runStage({ ...settings, misfit }, x);
  } finally {
    misfit.release();
  }
}

/** Climbs from the start, and tries others while the fit is poor. The history leads to the best. */
export async function search(
  stages: DataBand[][],
  start: Float64Array,
  settings: Settings,
): Promise<Outcome> {
  const first = await climb(stages, start, settings);
  let best = first;
  for (const peak of settings.scaleFree ? OTHER_PEAKS : []) {
    if (!(best.excess > GOOD_MISFIT)) break;
    const other = await retry(stages[stages.length - 1], withPeak(first.x, peak), settings);
    if (other.excess < best.excess)
      best = { ...other, history: [...first.history, ...other.history] };
  }
  return best;
}
