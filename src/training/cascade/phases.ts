// A cascade first trains the network that gives its first answer, if it has one, and then its stage.
//
// The stage learns from what the cascade itself meets. In each round it is run on a few fresh samples, and
// the inputs of all stages are kept for some rounds, during which batches are drawn from them. A checkpoint
// holds the weights with which those rounds began, so it can make their inputs again.
import { chunks } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { createRandom } from '../../core/random.js';
import { breathe } from '../../core/task.js';
import type { Parameter } from '../../network/architecture.js';
import { stageParameters } from '../../network/cascade/index.js';
import { type CascadeConfig, mediumChannels, startConfig } from '../../network/cascade/settings.js';
import { createDataParallel } from '../data-parallel.js';
import { flatLayout } from '../flat-weights.js';
import type { Course, Phase } from '../curriculum.js';
import { plainPhase } from '../one-pass.js';
import type { Playable, Rollout, StageExample } from '../types.js';
import { calibrateBar, usualFit } from './error-bar.js';

/** Of the budget. The stages gain more from the time than the first network does. */
const START_SHARE = 0.08;
const SAMPLES_A_ROUND = 16;
/** Each takes a gradient at every stage, so only the last validation uses them all. */
const QUICK_VALIDATION = 32;
const CALIBRATION_SAMPLES = 128;

export interface StagePlan {
  parameters: Parameter[];
  stages: number;
  /** Of the network, for each node. */
  outputs: number;
  /** How often an input is shown, and for how many rounds it is kept. */
  showings: number;
  roundsKept: number;
  /** What the model's settings are to keep from its runs on validation samples. */
  learn?(runs: Rollout[]): object;
}

export function stagePhase(
  { job, workers, split, read }: Course<Playable>,
  plan: StagePlan,
): Phase {
  const { parameters, roundsKept } = plan;
  const layout = flatLayout(parameters);
  const { length } = layout;
  const samples = Math.min(SAMPLES_A_ROUND, split.trainingCount);
  const stepsARound = Math.ceil((plan.showings * samples * plan.stages) / job.batchSize);

  return {
    parameters,
    until: 1,
    async begin(fixed, saved) {
      const parallel = await createDataParallel(job, workers, parameters, fixed);
      const memory = saved ?? new Float32Array(roundsKept * length);
      if (memory.length !== roundsKept * length)
        throw new InputError(
          'corrupt-file',
          "The checkpoint's earlier weights do not fit its model.",
        );
      const weightsOf = (round: number): Float32Array =>
        memory.subarray((round % roundsKept) * length).subarray(0, length);
      const rounds = new Map<number, StageExample[]>();

      async function play(round: number): Promise<StageExample[]> {
        const examples = Array.from({ length: samples }, (_, i) => {
          const draw = round * samples + i;
          return { ...read(split.sampleAt(draw)), draw };
        });
        const rollouts = await parallel.rollouts(weightsOf(round).slice(), examples);
        return rollouts.flatMap(({ inputs, truth }) =>
          inputs.map((input) => ({ input, ...truth })),
        );
      }

      return {
        backend: () => parallel.backend,
        memory,
        async gradients(weights, step) {
          const round = Math.floor(step / stepsARound);
          if (step % stepsARound === 0) weightsOf(round).set(weights);
          rounds.delete(round - roundsKept);
          for (let kept = Math.max(0, round - roundsKept + 1); kept <= round; kept++)
            if (!rounds.has(kept)) rounds.set(kept, await play(kept));
          const pool = [...rounds.values()].flat();
          const random = createRandom('replay', job.seed, step);
          const pick = (from: StageExample[]): StageExample =>
            from[random.integer(0, from.length - 1)];
          const first = pick(pool);
          const alike = pool.filter(({ size }) => size === first.size);
          const batch = Array.from({ length: job.batchSize }, (_, i) => ({
            ...(i === 0 ? first : pick(alike)),
            draw: step * job.batchSize + i,
          }));
          return (await Promise.all([parallel.gradients(weights, batch), breathe()]))[0];
        },
        validate: (weights, last) =>
          parallel.meanError(
            weights,
            split.validation.slice(0, last ? undefined : QUICK_VALIDATION),
            read,
          ),
        async finish(weights) {
          const runs: Rollout[] = [];
          for (const some of chunks(
            split.validation.slice(0, CALIBRATION_SAMPLES),
            SAMPLES_A_ROUND,
          ))
            for (const run of await parallel.rollouts(weights.slice(), some.map(read)))
              runs.push({ ...run, inputs: [] });
          calibrateBar(plan.outputs, layout, weights, runs);
          return plan.learn?.(runs) ?? {};
        },
      };
    },
  };
}

export async function cascadePhases(course: Course, config: CascadeConfig): Promise<Phase[]> {
  const first = startConfig(config);
  return [
    ...(first ? [await plainPhase(course, first, START_SHARE)] : []),
    stagePhase(course, {
      parameters: stageParameters(config),
      stages: config.settings.stages,
      outputs: mediumChannels(config) + 1,
      // A gradient through the solver costs about four showings.
      showings: 6,
      roundsKept: 8,
      learn: usualFit,
    }),
  ];
}
