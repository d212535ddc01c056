// The stages of the cascade for every rig: a short waveform inversion, learnt corrections, and a step back to the data.
import { toChannels } from '../../core/channels.js';
import { regionOf } from '../../core/geometry.js';
import type { Measurement, Medium, Report } from '../../core/types.js';
import { isLossy } from '../../forward/background.js';
import { chooseMaterial } from '../../forward/materials/index.js';
import { isReverberant } from '../../forward/wall/description.js';
import type { Task } from '../../inverse/method.js';
import { LocalWorker } from '../../inverse/misfit/worker.js';
import { toProblem } from '../../inverse/problem.js';
import { fwi, type WaveformOptions } from '../../inverse/waveform/method.js';
import { createUnknowns } from '../../inverse/waveform/unknowns.js';
import { changeOnGrid } from '../../measurement/known.js';
import { project } from '../../numerics/lbfgs.js';
import { combined, typicalMagnitude } from '../../numerics/vectors.js';
import { type Corrector, type Estimate, runStages, type StageOptions } from '../stages.js';
import { FEATURE_COUNT, type UniversalInput } from './features.js';
import { AnyRigPhysics, type Fit } from './physics.js';
import { isScanner } from './scope.js';
import { proposal, type StageNetwork, UPRIGHT, viewsAt } from './views.js';

/** Training drew from 4 to 16. In a large scanner, a stage gains far more than an iteration. */
const START_ITERATIONS = { usual: 10, scanner: 5 };
/** A lossy background, or a vessel that rings, makes an inversion this many times slower to converge. */
const EFFORT = { lossy: 2, reverberant: 4 };
/** The start fits part of the noise, so an answer is drawn back to the data only this far. */
const ALLOWED_RISE = 1.15;

interface Options extends Omit<WaveformOptions, 'initial'>, Task, StageOptions<UniversalInput> {
  turns?: boolean;
}

export interface Staged {
  start: Medium;
  report?: Report;
  /** Absent if nothing scattered. */
  learnt?: { medium: Medium; errorBar: Float32Array; first: Fit };
}

/** `iterations` and `totalVariation` are those of the start. */
export async function invertAndCorrect(
  given: Measurement,
  network: StageNetwork,
  options: Options,
): Promise<Staged> {
  const { stages, signal, helpers = [] } = options;
  const problem = toProblem(given, options);
  const extent = isScanner(problem.measurement) ? 'scanner' : 'usual';
  const { iterations = START_ITERATIONS[extent] } = options;
  const { rig, frequencies } = problem.measurement;
  const effort = isReverberant(rig, frequencies)
    ? EFFORT.reverberant
    : isLossy(rig)
      ? EFFORT.lossy
      : 1;
  const { medium: start, report } = await fwi.run(
    { ...problem, options: { ...options, iterations: effort * iterations } },
    options,
  );
  const { size } = start;
  const nodes = size * size;
  const onGrid = await changeOnGrid(problem.measurement, size, signal);
  if (!onGrid.change.some(Boolean)) return { start, report };

  const material = chooseMaterial(onGrid.measurement, {}, start);
  const ofKnown = onGrid.measurement.known && material.toMaps(onGrid.measurement.known);
  const { bounds, fromMaps, toMaps } = createUnknowns(material, size, options, ofKnown);
  const known = ofKnown && Float32Array.from(ofKnown);
  const whole = (x: Float32Array): Float32Array => (known ? combined(x, 1, known) : x);
  const sought = (maps: Float64Array): Float32Array =>
    Float32Array.from(ofKnown ? combined(maps, -1, ofKnown) : maps);
  const unknownsOf = (x: Float32Array): Float64Array => fromMaps(Float64Array.from(whole(x)));
  const bounded = (x: Float32Array): Float32Array => sought(toMaps(project(unknownsOf(x), bounds)));

  const own = new LocalWorker();
  try {
    const region = regionOf(size, material.rig.domain);
    const physics = await AnyRigPhysics.create(
      { ...onGrid, size, material, region, extent, strength: typicalMagnitude(start.eta) },
      helpers,
      own,
    );
    const begun = sought(toChannels(start));
    const image = new Float32Array(nodes * FEATURE_COUNT);
    let first: Fit | undefined;
    let undecided: Float32Array | undefined;
    const corrector: Corrector<UniversalInput> = {
      async observe({ x, errorBar }, change) {
        const feedback = await physics.feedback(whole(x), errorBar!, signal);
        first ??= feedback;
        undecided ??= await physics.undecided(x, signal);
        const room = combined(unknownsOf(x), -1, bounds.lower).subarray(0, nodes);
        return {
          ...feedback,
          ...physics.traits,
          size,
          x,
          change,
          moved: combined(x, -1, begun),
          undecided,
          room: new Float32Array(room).map((value) => Math.max(value, 0)),
          firstMisfit: first.misfit,
        };
      },
      async correct(input, stage) {
        const views = options.turns ? viewsAt(stage, stages) : [UPRIGHT];
        const { correction, errorBar } = await proposal(network, input, views, image);
        return { x: bounded(combined(input.x, 1, correction)), errorBar };
      },
    };
    // Before there is a bar, errors are sought where the start found something.
    const found = begun
      .slice(0, nodes)
      .map((value, node) => Math.hypot(value, begun[nodes + node] ?? 0));
    const last = await runStages(corrector, { x: begun, errorBar: found }, options);
    const { x: proposed, errorBar } = last as Required<Estimate>;

    const fit = await physics.fit(whole(proposed), signal);
    const wanted = Math.max(ALLOWED_RISE * first!.misfit, fit.noise ?? 0);
    const back =
      fit.misfit > wanted && (await physics.stepTo(wanted, whole(proposed), fit, errorBar, signal));
    const x = back ? bounded(combined(proposed, -1, back)) : proposed;
    const medium = material.toMedium(whole(x), size, start.domain);
    return { start, report, learnt: { medium, errorBar, first: first! } };
  } finally {
    own.dispose();
  }
}
