// Frequency continuation: one descent for each group of frequencies, from the lowest up.
import type { TaskOptions } from '../../core/types.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { DataBand } from '../misfit/bands.js';
import { waveformDesign } from '../misfit/design.js';
import { planWork, totalCost } from '../misfit/work.js';
import { createWaveformMisfit, type MisfitSettings, type WaveformMisfit } from './misfit.js';
import { createCounter } from './progress.js';
import { bestMultiple, firstShape } from './scale.js';
import { bandsAt } from './schedule.js';
import { type Outcome, descend, type Descent } from './descent.js';

/** Enough to learn the contrast's scale, which the total variation needs. */
const SCOUTING_ITERATIONS = 3;
/** A start with less misfit than this, noise aside, has its waves in the right cycle. */
const NEAR_MISFIT = 0.3;

export type Settings = Omit<Descent, 'misfit' | 'onIteration'> &
  MisfitSettings &
  Pick<TaskOptions, 'onProgress'>;

/** How far an inversion has come. Media are [map, y, x]. */
export interface Position {
  group: number | 'polish';
  /** Of that group. */
  iteration: number;
  /** The medium at the group's start, and now. */
  start: Float64Array;
  x: Float64Array;
  history: number[];
}

export interface Resuming {
  /** From which to resume. */
  position?: Position;
  onPosition?(position: Position): Promise<void>;
}

async function isNear(
  misfit: WaveformMisfit,
  x: Float64Array,
  signal?: AbortSignal,
): Promise<boolean> {
  const { value } = await misfit.evaluate(x, signal);
  return value < NEAR_MISFIT ** 2 + (misfit.noise ?? 0) ** 2;
}

/** A descent that fits `bands`. It lasts until the next is made. */
export async function descentFor(bands: DataBand[], settings: Settings): Promise<Descent> {
  return { ...settings, misfit: await createWaveformMisfit(bands, settings) };
}

/** Runs what is left of a descent at `from`, and tells of each iteration. */
async function carryOn(
  descent: Descent,
  from: Position,
  count: (done: number) => void,
  { onPosition }: Resuming,
): Promise<Outcome> {
  const outcome = await descend(
    {
      ...descent,
      iterations: descent.iterations - from.iteration,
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
  const { position = { group: 'polish', iteration: 0, start, x: start, history: [] } } = resuming;
  if (position.group !== 'polish') return undefined;
  // Polishing heeds misfits as small as a coarser grid's error.
  const descent = await descentFor(bands, { ...settings, coarseSampling: undefined });
  if (!(await isNear(descent.misfit, position.x, signal))) return undefined;
  const count = createCounter(settings, [{ iterations, cost: 1 }])(0);
  const outcome = await carryOn(
    { ...descent, anchor: start, polishing: true },
    position,
    count,
    resuming,
  );
  count(iterations);
  return outcome;
}

export async function continuation(
  groups: DataBand[][],
  start: Float64Array,
  settings: Settings,
  resuming: Resuming = {},
): Promise<Outcome> {
  const { iterations, patient, scaleFree } = settings;
  const costOf = (bands: DataBand[]): number =>
    totalCost(planWork(bands, waveformDesign(bands, settings)));
  const plan = groups.map((_, i) => ({
    iterations: i < groups.length - 1 ? Math.ceil(iterations / 5) : iterations,
    cost: costOf(bandsAt(groups, i, 0)),
  }));
  const counter = createCounter(settings, plan);
  let outcome: Outcome = { x: start, stop: 'converged', history: [], excess: 0 };

  async function enter(descent: Descent, index: number): Promise<Position> {
    let { x, history } = outcome;
    if (scaleFree && largestMagnitude(x) === 0) x = await firstShape(descent.misfit, start.length);
    if (index === 0)
      ({ x, history } = await descend(
        { ...descent, variation: 0, iterations: SCOUTING_ITERATIONS, patient: false },
        x,
      ));
    if (scaleFree) x = await bestMultiple(descent, x);
    return { group: index, iteration: 0, start: x, x, history };
  }

  const { position: saved } = resuming;
  const first = saved && saved.group !== 'polish' ? Math.min(saved.group, groups.length - 1) : 0;
  for (let index = first; index < groups.length; index++) {
    const resumed = index === first ? saved : undefined;
    const bands = bandsAt(groups, index, largestMagnitude(resumed?.start ?? outcome.x));
    const descent = await descentFor(bands, settings);
    descent.iterations = Math.ceil(plan[index].iterations * (patient ? descent.misfit.effort : 1));
    descent.patient = patient && index === groups.length - 1;
    // The penalty's weight needs the factors that go with the descent's start.
    if (resumed && scaleFree) await descent.misfit.evaluate(resumed.start, settings.signal);
    outcome = await carryOn(
      descent,
      resumed ?? (await enter(descent, index)),
      counter(index),
      resuming,
    );
  }
  counter(groups.length)(0);
  return outcome;
}
