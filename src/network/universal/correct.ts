// The stages of the cascade for every rig: learnt corrections to a start, and steps back to the data.
import { regionOf } from '../../core/geometry.js';
import type { ErrorBars, Medium } from '../../core/types.js';
import type { Task } from '../../inverse/method.js';
import { LocalWorker } from '../../inverse/misfit/worker.js';
import type { Problem } from '../../inverse/problem.js';
import type { Limits } from '../../inverse/waveform/unknowns.js';
import { changeOnGrid } from '../../measurement/known.js';
import { combined, typicalMagnitude } from '../../numerics/vectors.js';
import { type Corrector, runStages, type StageOptions } from '../stages.js';
import type { UniversalInput } from './features.js';
import { AnyRigPhysics, type Fit } from './physics.js';
import { extentOf } from './scope.js';
import { createSought } from './sought.js';
import { bestFactor } from './strength.js';
import { studyData } from './traits.js';
import { proposal, type StageNetwork, UPRIGHT, viewsAt } from './views.js';

/** The start fits part of the noise, so an answer is drawn back to the data only this far. */
const ALLOWED_RISE = 1.15;
/** One step covers about this factor in the misfit. A lossy bath needs more, since faint errors near its antennas weigh much. */
const STEPS_BACK = { reach: 2, most: 6 };

interface Options extends Omit<Task, 'start'>, StageOptions<UniversalInput> {
  turns?: boolean;
}

export interface Corrected extends ErrorBars {
  medium: Medium;
  /** The start's. */
  first: Fit;
}

/** It gives nothing if nothing scattered. */
export async function correct(
  problem: Problem<Limits>,
  start: Medium,
  network: StageNetwork,
  options: Options,
): Promise<Corrected | undefined> {
  const { stages, signal, helpers = [] } = options;
  const { size } = start;
  const onGrid = await changeOnGrid(problem.measurement, size, signal);
  if (!onGrid.change.some(Boolean)) return undefined;
  const { measurement } = onGrid;
  const sought = createSought(measurement, start, problem.options);
  const { whole, bounded } = sought;
  const { work, traits } = studyData(onGrid, size, sought);

  const own = new LocalWorker();
  try {
    const physics = await AnyRigPhysics.create(
      {
        work,
        size,
        dimness: traits.dimness,
        region: regionOf(size, measurement.rig.domain),
        extent: extentOf(measurement),
        strength: typicalMagnitude(start.eta),
      },
      helpers,
      own,
    );
    const begun = sought.of(start);
    let ofStart: (Fit & Pick<UniversalInput, 'undecided' | 'looseness'>) | undefined;
    let bars: Float32Array;
    async function bestMultiple(x: Float32Array): Promise<Float32Array> {
      const times = (factor: number): Float32Array => bounded(x.map((value) => factor * value));
      return times(await bestFactor(async (one) => (await physics.fit(times(one), signal)).square));
    }
    const corrector: Corrector<UniversalInput> = {
      async observe({ x, errorBar }, change) {
        const feedback = await physics.feedback(whole(x), errorBar!, signal);
        const { undecided, looseness, misfit } = (ofStart ??= {
          misfit: feedback.misfit,
          noise: feedback.noise,
          undecided: await physics.undecided(x, signal),
          looseness: measurement.calibrate ? physics.looseness(x) : 1,
        });
        return {
          ...feedback,
          ...traits,
          ...sought.describe(x),
          change,
          moved: combined(x, -1, begun),
          undecided,
          looseness,
          firstMisfit: misfit,
        };
      },
      async correct(input, stage) {
        const views = options.turns ? viewsAt(stage, stages) : [UPRIGHT];
        const proposed = await proposal(network, input, views);
        ({ bars } = proposed);
        const errorBar = bars.subarray(0, size * size);
        const x = bounded(combined(input.x, 1, proposed.correction));
        return { x: traits.scaleFree ? await bestMultiple(x) : x, errorBar };
      },
    };
    // Before there is a bar, errors are sought where the start found something.
    const last = await runStages(corrector, { x: begun, errorBar: sought.found(begun) }, options);
    const { x: proposed, errorBar } = last!;

    let x = proposed;
    for (let step = 0; step < STEPS_BACK.most; step++) {
      const fit = await physics.fit(whole(x), signal);
      const wanted = Math.max(ALLOWED_RISE * ofStart!.misfit, fit.noise ?? 0);
      if (fit.misfit <= wanted) break;
      x = bounded(combined(x, -1, await physics.stepTo(wanted, whole(x), fit, errorBar!, signal)));
      if (fit.misfit < STEPS_BACK.reach * wanted) break;
    }
    return { medium: sought.toMedium(x), ...sought.named(bars!), first: ofStart! };
  } finally {
    own.dispose();
  }
}
