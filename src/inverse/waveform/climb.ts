// The passes over the stages that make an inversion.
import type { TaskOptions } from '../../core/types.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { Position, RunOptions } from '../method.js';
import type { DataBand } from '../misfit/bands.js';
import { waveformDesign } from '../misfit/design.js';
import { planWork, totalCost } from '../misfit/work.js';
import { createWaveformMisfit, type MisfitSettings, type WaveformMisfit } from './misfit.js';
import { createCounter } from './progress.js';
import { bestMultiple, firstShape } from './scale.js';
import { bandsAt } from './schedule.js';
import { type Outcome, runStage, type Stage } from './stage.js';

/** Enough to learn the contrast's scale, which the total variation needs. */
const SCOUTING_ITERATIONS = 3;
/** A start with less misfit than this, noise aside, has its waves in the right cycle. */
const NEAR_MISFIT = 0.3;

export type Settings = Omit<Stage, 'misfit' | 'onIteration'> &
  MisfitSettings &
  Pick<TaskOptions, 'onProgress'>;
export type Resuming = Pick<RunOptions, 'position' | 'onPosition'>;

async function isNear(
  misfit: WaveformMisfit,
  x: Float64Array,
  signal?: AbortSignal,
): Promise<boolean> {
  const { value } = await misfit.evaluate(x, signal);
  return value < NEAR_MISFIT ** 2 + (misfit.noise ?? 0) ** 2;
}

/** A stage that fits `bands`. It lasts until the next is made. */
export async function stageFor(bands: DataBand[], settings: Settings): Promise<Stage> {
  return { ...settings, misfit: await createWaveformMisfit(bands, settings) };
}

/** Runs what is left of a stage at `from`, and tells of each iteration. */
async function carryOn(
  stage: Stage,
  from: Position,
  count: (done: number) => void,
  { onPosition }: Resuming,
): Promise<Outcome> {
  const outcome = await runStage(
    {
      ...stage,
      iterations: stage.iterations - from.iteration,
      async onIteration(done, x, history) {
        const iteration = from.iteration + done;
        await onPosition?.({ ...from, iteration, x, history: [...from.history, ...history] });
        count(iteration);
      },
    },
    from.start,
    from.x,
  );
  return { ...outcome, history: [...from.history, ...outcome.history] };
}

/** Polishes a start that nearly explains the data, and gives undefined for any other. */
export async function polish(
  bands: DataBand[],
  start: Float64Array,
  settings: Settings,
  resuming: Resuming,
): Promise<Outcome | undefined> {
  const { iterations, signal } = settings;
  const { position = { stage: 'polish', iteration: 0, start, x: start, history: [] } } = resuming;
  if (position.stage !== 'polish') return undefined;
  // Polishing heeds misfits as small as a coarser grid's error.
  const stage = await stageFor(bands, { ...settings, coarseSampling: undefined });
  if (!(await isNear(stage.misfit, position.x, signal))) return undefined;
  const count = createCounter(settings, [{ iterations, cost: 1 }])(0);
  const outcome = await carryOn(
    { ...stage, anchor: start, polishing: true },
    position,
    count,
    resuming,
  );
  count(iterations);
  return outcome;
}

/** Works up through the stages, from the lowest frequency. */
export async function climb(
  stages: DataBand[][],
  start: Float64Array,
  settings: Settings,
  resuming: Resuming = {},
): Promise<Outcome> {
  const { iterations, patient, scaleFree } = settings;
  const costOf = (bands: DataBand[]): number =>
    totalCost(planWork(bands, waveformDesign(bands, settings)));
  const plan = stages.map((_, i) => ({
    iterations: i < stages.length - 1 ? Math.ceil(iterations / 5) : iterations,
    cost: costOf(bandsAt(stages, i, 0)),
  }));
  const counter = createCounter(settings, plan);
  let outcome: Outcome = { x: start, stop: 'converged', history: [], excess: 0 };

  async function enter(stage: Stage, index: number): Promise<Position> {
    let { x, history } = outcome;
    if (scaleFree && largestMagnitude(x) === 0) x = await firstShape(stage.misfit, start.length);
    if (index === 0)
      ({ x, history } = await runStage(
        { ...stage, variation: 0, iterations: SCOUTING_ITERATIONS, patient: false },
        x,
      ));
    if (scaleFree) x = await bestMultiple(stage, x);
    return { stage: index, iteration: 0, start: x, x, history };
  }

  const { position: saved } = resuming;
  const first = saved && saved.stage !== 'polish' ? Math.min(saved.stage, stages.length - 1) : 0;
  for (let index = first; index < stages.length; index++) {
    const resumed = index === first ? saved : undefined;
    const bands = bandsAt(stages, index, largestMagnitude(resumed?.start ?? outcome.x));
    const stage = await stageFor(bands, settings);
    stage.iterations = Math.ceil(plan[index].iterations * (patient ? stage.misfit.effort : 1));
    stage.patient = patient && index === stages.length - 1;
    // The penalty's weight needs the factors that go with the stage's start.
    if (resumed && scaleFree) await stage.misfit.evaluate(resumed.start, settings.signal);
    outcome = await carryOn(
      stage,
      resumed ?? (await enter(stage, index)),
      counter(index),
      resuming,
    );
  }
  counter(stages.length)(0);
  return outcome;
}
