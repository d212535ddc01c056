// Runs a cascade on one measurement at a time.
import { checkInteger } from '../../core/checks.js';
import { toMedium } from '../../core/channels.js';
import type { Measurement, RingMeasurement } from '../../core/types.js';
import { combined } from '../../numerics/vectors.js';
import { gatherStages } from '../../wasm/network-memory.js';
import type { Forward, Weights } from '../architecture.js';
import { createFilter } from '../filter/index.js';
import { evaluateNetwork, onePass } from '../one-pass.js';
import type { Backend, Prediction, PredictOptions } from '../types.js';
import { acquisitionOfModel, conform } from './acquisition.js';
import {
  applyOutput,
  featureCount,
  STAGE_PREFIX,
  type StageInput,
  writeFeatures,
} from './features.js';
import { cascade } from './index.js';
import { type Feedback, Physics } from './physics.js';
import { type Answer, chooseAnswer, isWild } from './safeguard.js';
import { type CascadeConfig, MAX_STAGES, mediumChannels } from './settings.js';

export const createStageNetwork = (config: CascadeConfig): Promise<Forward> =>
  createFilter(config.settings.filter, config.size, featureCount(config), STAGE_PREFIX);

interface RunOptions extends PredictOptions {
  /** Sees what each stage is given. */
  onStage?(input: StageInput): void;
}

export interface CascadeRunner {
  /** Calls take turns, since the solver holds one measurement at a time. */
  run(measurement: Measurement, weights: Weights, options?: RunOptions): Promise<Prediction>;
  release(): void;
}

export async function createCascadeRunner(
  config: CascadeConfig,
  backend: Backend,
): Promise<CascadeRunner> {
  const { size, settings } = config;
  const {
    built: [stageNetwork, startNetwork],
    release,
  } = await gatherStages(() =>
    Promise.all([createStageNetwork(config), settings.start ? cascade.build(config) : undefined]),
  );
  const shape = [1, size, size, featureCount(config)];
  const image = new Float32Array(size * size * featureCount(config));
  let physics: Physics | undefined;

  async function run(
    given: Measurement,
    weights: Weights,
    options: RunOptions = {},
  ): Promise<Prediction> {
    const { stages = settings.stages, signal, onStage } = options;
    // Without a first network, no stage would mean no answer.
    checkInteger('stages', stages, startNetwork ? 0 : 1, MAX_STAGES);
    const measurement = conform(acquisitionOfModel(config), given);
    let answer: Answer = { x: new Float32Array(mediumChannels(config) * size * size) };
    let change: Float32Array = new Float32Array(answer.x.length);
    if (startNetwork)
      answer.x.set(onePass(config, startNetwork, weights, backend, measurement as RingMeasurement));
    if (stages > 0) await (physics ??= await Physics.create(config)).observe(measurement);
    const checked: (Answer & Feedback)[] = [];
    while (checked.length < stages) {
      const feedback = await physics!.feedback(answer.x, signal);
      checked.push({ ...answer, ...feedback });
      const input = { x: answer.x, change, ...feedback };
      onStage?.(input);
      const scale = writeFeatures(config, input, image);
      const output = evaluateNetwork(backend, stageNetwork, image, shape, weights);
      answer = applyOutput(config, input.x, output, scale);
      if (isWild(config, answer.x)) break;
      change = combined(answer.x, -1, input.x);
    }
    const { x, errorBar } = chooseAnswer(config, checked, answer);
    return { ...toMedium(x, size, settings.rig?.domain), ...(errorBar && { errorBar }) };
  }

  let last: Promise<unknown> = Promise.resolve();
  return {
    run(...args) {
      const turn = last.then(() => run(...args));
      last = turn.catch(() => {});
      return turn;
    },
    release() {
      physics?.dispose();
      release();
    },
  };
}
