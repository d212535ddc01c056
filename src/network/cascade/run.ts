// Runs a cascade on one measurement at a time.
import pLimit from 'p-limit';
import { checkInteger } from '../../core/checks.js';
import { toMedium } from '../../core/channels.js';
import type { Measurement, RingMeasurement } from '../../core/types.js';
import { typicalMagnitude } from '../../numerics/vectors.js';
import { gatherOps } from '../../wasm/network-memory.js';
import type { Forward, OnePassNetwork, Runner, Weights } from '../architecture.js';
import { createFilter } from '../filter/index.js';
import { evaluateNetwork, onePass } from '../one-pass.js';
import { type Corrector, runStages, type Step } from '../stages.js';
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
import { type CascadeConfig, MAX_STAGES, mediumChannels, startConfig } from './settings.js';
import { chooseEstimate, type Chosen, withDoubt } from './stopping.js';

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
  const image = new Float32Array(config.size ** 2 * featureCount(config));
  const corrector: Corrector<StageInput> = {
    observe: async ({ x }, change) => ({ x, change, ...(await physics.feedback(x, signal)) }),
    async correct(input) {
      const scale = writeFeatures(config, input, image);
      return applyOutput(config, input.x, stage(image), scale);
    },
    isWild: (x) => !(typicalMagnitude(x) < WILD_CONTRAST * config.settings.contrast),
  };
  const steps: Step<StageInput>[] = [];
  const onStep = (step: Step<StageInput>): void => void steps.push(step);
  const last = await runStages(corrector, { x: first }, { stages, onStage, onStep });
  return chooseEstimate(steps, last, config.size ** 2, (x) => physics.feedback(x, signal));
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
  } = await gatherOps(() =>
    Promise.all([
      createStageNetwork(config),
      start && (uncompressed as OnePassNetwork).build(start),
    ]),
  );
  const shape = [1, size, size, featureCount(config)];
  // The solver holds one measurement at a time.
  const inTurn = pLimit(1);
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
