// The stages of the cascade for every rig: a short waveform inversion, learnt corrections, and a step back to the data.
import { toChannels } from '../../core/channels.js';
import { regionOf } from '../../core/geometry.js';
import type { Measurement, Medium, Report } from '../../core/types.js';
import { isLossy } from '../../forward/background.js';
import { chooseMaterial } from '../../forward/materials/index.js';
import { rigOf } from '../../forward/rig.js';
import type { RunOptions } from '../../inverse/method.js';
import { runMethod } from '../../inverse/methods.js';
import { LocalShare } from '../../inverse/misfit/share.js';
import { prepareMeasurement } from '../../inverse/setup.js';
import type { WaveformOptions } from '../../inverse/waveform/index.js';
import { createUnknowns } from '../../inverse/waveform/unknowns.js';
import { changeOnGrid } from '../../measurement/known.js';
import { project } from '../../numerics/lbfgs.js';
import { combined, typicalMagnitude } from '../../numerics/vectors.js';
import { FEATURE_COUNT, type UniversalInput } from './features.js';
import { AnyRigPhysics, type Fit } from './physics.js';
import { proposal, type StageNetwork, UPRIGHT, viewsAt } from './views.js';

const START_ITERATIONS = 10;
/** A lossy background makes an inversion this many times slower to converge. */
const LOSSY_EFFORT = 2;
/** The start fits part of the noise, so an answer is drawn back to the data only this far. */
const ALLOWED_RISE = 1.15;

export interface StageOptions extends Omit<WaveformOptions, 'initial' | 'material'>, RunOptions {
  stages: number;
  turns?: boolean;
  /** Sees what each stage is given. */
  onStage?(input: UniversalInput): void;
}

export interface Staged {
  start: Medium;
  report?: Report;
  /** Absent if nothing scattered. */
  learnt?: { medium: Medium; errorBar: Float32Array; first: Fit; last: Fit };
}

/** `iterations` and `totalVariation` are those of the start. */
export async function runStages(
  given: Measurement,
  network: StageNetwork,
  options: StageOptions,
): Promise<Staged> {
  const {
    stages,
    signal,
    onStage,
    onProgress,
    helpers = [],
    iterations = START_ITERATIONS,
  } = options;
  const effort = isLossy(rigOf(given)) ? LOSSY_EFFORT : 1;
  const { medium: start, report } = await runMethod('fwi', given, {
    ...options,
    iterations: effort * iterations,
  });
  const { size } = start;
  const nodes = size * size;
  const onGrid = await changeOnGrid(prepareMeasurement(given), size, signal);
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

  const own = new LocalShare();
  let physics: AnyRigPhysics | undefined;
  try {
    const region = regionOf(size, material.rig.domain);
    physics = await AnyRigPhysics.create(
      { ...onGrid, size, material, region, strength: typicalMagnitude(start.eta) },
      [...helpers, own],
    );
    const begun = sought(toChannels(start));
    let x = begun;
    let change: Float32Array = new Float32Array(x.length);
    // Before there is a bar, errors are sought where the start found something.
    let errorBar: Float32Array = x
      .slice(0, nodes)
      .map((value, node) => Math.hypot(value, x[nodes + node] ?? 0));
    const image = new Float32Array(nodes * FEATURE_COUNT);
    let first: Fit | undefined;
    let undecided: Float32Array | undefined;
    for (let stage = 0; stage < stages; stage++) {
      const feedback = await physics.feedback(whole(x), errorBar, signal);
      first ??= feedback;
      undecided ??= await physics.undecided(x, signal);
      const room = combined(unknownsOf(x), -1, bounds.lower).subarray(0, nodes);
      const input = {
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
      onStage?.(input);
      const views = options.turns ? viewsAt(stage, stages) : [UPRIGHT];
      const proposed = await proposal(network, input, views, image);
      x = bounded(combined(x, 1, proposed.correction));
      change = combined(x, -1, input.x);
      errorBar = proposed.errorBar;
      onProgress?.({ stage: 'learnt stages', done: stage + 1, total: stages });
    }
    let last = await physics.fit(whole(x), signal);
    const wanted = Math.max(ALLOWED_RISE * first!.misfit, last.noise ?? 0);
    if (last.misfit > wanted) {
      x = bounded(combined(x, -1, await physics.stepTo(wanted, whole(x), last, errorBar, signal)));
      last = await physics.fit(whole(x), signal);
    }
    return {
      start,
      report,
      learnt: {
        medium: material.toMedium(whole(x), size, start.domain),
        errorBar,
        first: first!,
        last,
      },
    };
  } finally {
    physics?.release();
    own.dispose();
  }
}
