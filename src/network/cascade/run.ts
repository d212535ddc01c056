// Runs a cascade on one measurement at a time.
import { checkInteger } from '../../core/checks.js';
import { toMedium } from '../../core/channels.js';
import { createTurns } from '../../core/task.js';
import type { Measurement, RingMeasurement } from '../../core/types.js';
import { combined, typicalMagnitude } from '../../numerics/vectors.js';
import { gatherStages } from '../../wasm/network-memory.js';
import type { Forward, OnePassNetwork, Runner, Weights } from '../architecture.js';
import { createFilter } from '../filter/index.js';
import { evaluateNetwork, onePass } from '../one-pass.js';
import type { Backend, Prediction, PredictOptions } from '../types.js';
import { uncompressed } from '../uncompressed/index.js';
import { conform, trainedRigOf } from './acquisition.js';
import {
  applyOutput,
  featureCount,
  STAGE_PREFIX,
  type StageInput,
  writeFeatures,
} from './features.js';
import { type Physics, RigPhysics } from './physics.js';
import {
  type Checked,
  chooseEstimate,
  type Chosen,
  type Estimate,
  withDoubt,
} from './safeguard.js';
import { type CascadeConfig, MAX_STAGES, mediumChannels, startConfig } from './settings.js';

export const createStageNetwork = (config: CascadeConfig): Promise<Forward> =>
  createFilter(config.settings.filter, config.size, featureCount(config), STAGE_PREFIX);

interface RunOptions extends PredictOptions {
  /** Sees what each stage is given. */
  onStage?(input: StageInput): void;
}

/** A stage's network: from its features, [y, x, feature], to its output. */
type Stage = (image: Float32Array) => Float32Array;

/** In units of the training set's contrast. */
const WILD_CONTRAST = 30;

/** Checks `first` against the data and corrects it, `stages` times. */
async function correct(
  config: CascadeConfig,
  physics: Physics,
  stage: Stage,
  first: Float32Array,
  { stages, signal, onStage }: RunOptions & { stages: number },
): Promise<Chosen> {
  const nodes = config.size ** 2;
  const image = new Float32Array(nodes * featureCount(config));
  const checked: Checked[] = [];
  let estimate: Estimate | undefined = { stage: 0, x: first };
  while (estimate && estimate.stage < stages) {
    const feedback = await physics.feedback(estimate.x, signal);
    const change = checked.at(-1)?.correction ?? new Float32Array(first.length);
    const input: StageInput = { x: estimate.x, change, ...feedback };
    onStage?.(input);
    const scale = writeFeatures(config, input, image);
    const next = applyOutput(config, input.x, stage(image), scale);
    checked.push({ ...estimate, ...feedback, correction: combined(next.x, -1, input.x) });
    const tame = typicalMagnitude(next.x) < WILD_CONTRAST * config.settings.contrast;
    estimate = tame ? { ...next, stage: checked.length } : undefined;
  }
  return chooseEstimate(checked, estimate, nodes, (x) => physics.feedback(x, signal));
}

export async function createCascadeRunner(
  config: CascadeConfig,
  backend: Backend,
): Promise<Runner<RunOptions>> {
  const { size, settings } = config;
  const start = startConfig(config);
  const {
    built: [stageNetwork, startNetwork],
    release,
  } = await gatherStages(() =>
    Promise.all([
      createStageNetwork(config),
      start && (uncompressed as OnePassNetwork).build(start),
    ]),
  );
  const shape = [1, size, size, featureCount(config)];
  // The solver holds one measurement at a time.
  const inTurn = createTurns();
  let physics: RigPhysics | undefined;

  async function run(
    given: Measurement,
    weights: Weights,
    options: RunOptions = {},
  ): Promise<Prediction> {
    const { stages = settings.stages } = options;
    // Without a first network, no stage would mean no answer.
    checkInteger('stages', stages, startNetwork ? 0 : 1, MAX_STAGES);
    const measurement = conform(trainedRigOf(config), given);
    const first = new Float32Array(mediumChannels(config) * size * size);
    if (startNetwork)
      first.set(onePass(config, startNetwork, weights, backend, measurement as RingMeasurement));
    const domain = settings.rig?.domain;
    if (stages === 0) return { ...toMedium(first, size, domain), stage: 0 };
    await (physics ??= await RigPhysics.create(config)).observe(measurement);
    const network: Stage = (image) => evaluateNetwork(backend, stageNetwork, image, shape, weights);
    const chosen = await correct(config, physics, network, first, { ...options, stages });
    const { x, errorBar, stage, warning } = withDoubt(chosen, settings.validationMisfit, size ** 2);
    return {
      ...toMedium(x, size, domain),
      ...(errorBar && { errorBar }),
      stage,
      ...(warning && { warning }),
    };
  }

  return {
    run: (...args) => inTurn(() => run(...args)),
    release() {
      physics?.dispose();
      release();
    },
  };
}
