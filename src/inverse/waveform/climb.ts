// The passes over the stages that make an inversion.
import type { TaskOptions } from '../../core/types.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { createWaveformMisfit, type WaveformMisfit } from './misfit.js';
import { bestMultiple, firstShape } from './scale.js';
import { bandsAt } from './schedule.js';
import { type Outcome, runStage, type Stage } from './stage.js';

/** Enough to learn the contrast's scale, which the total variation needs. */
const SCOUTING_ITERATIONS = 3;
/** A start with less misfit than this, noise aside, has its waves in the right cycle. */
const NEAR_MISFIT = 0.3;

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

/** Runs `work` on a stage that fits `bands`, and then gives back its memory. */
export async function withMisfit<T>(
  bands: DataBand[],
  settings: Settings,
  work: (stage: Stage) => Promise<T>,
): Promise<T> {
  const misfit = await createWaveformMisfit(bands, settings.size);
  try {
    return await work({ ...settings, misfit });
  } finally {
    misfit.release();
  }
}

/** Polishes a start that nearly explains the data, and gives undefined for any other. */
export function polish(
  bands: DataBand[],
  start: Float64Array,
  settings: Settings,
): Promise<Outcome | undefined> {
  const { iterations, signal } = settings;
  return withMisfit(bands, settings, async (stage) => {
    if (!(await isNear(stage.misfit, start, signal))) return undefined;
    const onIteration = createCounter(settings, [iterations])(0);
    const outcome = await runStage(
      { ...stage, anchor: start, polishing: true, onIteration },
      start,
    );
    onIteration(iterations);
    return outcome;
  });
}

/** Works up through the stages, from the lowest frequency. */
export async function climb(
  stages: DataBand[][],
  start: Float64Array,
  settings: Settings,
): Promise<Outcome> {
  const { iterations, scaleFree } = settings;
  const limits = stages.map((_, i) =>
    i < stages.length - 1 ? Math.ceil(iterations / 5) : iterations,
  );
  const counter = createCounter(settings, limits);
  let outcome: Outcome = { x: start, stop: 'converged', history: [], excess: 0 };
  async function advance(stage: Stage): Promise<void> {
    const next = await runStage(stage, outcome.x);
    outcome = { ...next, history: [...outcome.history, ...next.history] };
  }
  for (const index of stages.keys()) {
    const bands = bandsAt(stages, index, largestMagnitude(outcome.x));
    await withMisfit(bands, settings, async (stage) => {
      if (scaleFree && largestMagnitude(outcome.x) === 0)
        outcome.x = firstShape(stage.misfit, start.length);
      if (index === 0) await advance({ ...stage, variation: 0, iterations: SCOUTING_ITERATIONS });
      if (scaleFree) outcome.x = await bestMultiple(stage, outcome.x);
      await advance({ ...stage, iterations: limits[index], onIteration: counter(index) });
    });
  }
  counter(stages.length)(0);
  return outcome;
}
