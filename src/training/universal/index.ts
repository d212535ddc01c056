// The cascade for every rig learns from rigs and objects that it draws, or from a dataset to which it specialises.
import { toChannels } from '../../core/channels.js';
import { createRandom, logUniform } from '../../core/random.js';
import { ALL_SYMMETRIES } from '../../core/symmetry.js';
import { isLossy } from '../../forward/background.js';
import { rigOf } from '../../forward/rig.js';
import { startBackend } from '../../network/engine/backend.js';
import {
  FEATURE_COUNT,
  type UniversalInput,
  writeFeatures,
} from '../../network/universal/features.js';
import { Gates } from '../../network/universal/gates.js';
import { universal } from '../../network/universal/index.js';
import { StageNetworks } from '../../network/universal/networks.js';
import { OUTPUTS, type UniversalConfig } from '../../network/universal/settings.js';
import { invertAndCorrect } from '../../network/universal/correct.js';
import { stagePhase } from '../cascade/phases.js';
import { createStageObjective, type Stages, withNoise } from '../cascade/objective.js';
import { absorbs, readSample } from '../examples.js';
import type { Curriculum } from '../curriculum.js';
import type { GradientJob, Playable } from '../types.js';
import { drawScene } from './scenes.js';

/** A start that leaves this misfit, noise aside, has skipped a cycle, which is waveform inversion's to mend. */
const LOST_MISFIT = 0.5;

async function problemOf(example: Playable, job: GradientJob) {
  if (!('scene' in example)) {
    const { eta, size } = example;
    return {
      eta,
      measurement: withNoise(example, job),
      options: { size, absorbing: eta.length > size! ** 2 },
    };
  }
  const { medium, ...scene } = await drawScene(
    createRandom('training scene', job.seed, example.scene),
  );
  return { ...scene, eta: Float32Array.from(toChannels(medium)) };
}

/** It varies, so that a change to waveform inversion does not spoil what was learnt. */
function drawStart(seed: number, draw?: number): { iterations?: number; totalVariation?: number } {
  if (draw === undefined) return {};
  const random = createRandom('start', seed, draw);
  return {
    iterations: Math.round(logUniform(4, 16, random)),
    totalVariation: 2 ** random.uniform(-1.5, 1),
  };
}

async function createStages(job: GradientJob): Promise<Stages> {
  const config = job.config as UniversalConfig;
  const backend = await startBackend(job.backend);
  const [learning, playing] = [0, 1].map(() => new StageNetworks(config));
  return {
    backend,
    parameters: universal.parameters(config),
    features: FEATURE_COUNT,
    symmetries: ALL_SYMMETRIES,
    network: (size) => learning.at(size),
    writeFeatures: writeFeatures as Stages['writeFeatures'],
    head: (input, scale) => new Gates(input as UniversalInput, scale),
    async prepare(example) {
      const { measurement, eta, options } = await problemOf(example, job);
      const settings = {
        ...options,
        ...drawStart(job.seed, example.draw),
        stages: config.settings.stages,
        turns: config.settings.turns,
      };
      return {
        truth: { eta, size: options.size },
        async run(weights, onStage) {
          const { learnt } = await invertAndCorrect(measurement, playing.with(backend, weights), {
            ...settings,
            onStage,
            onWarning() {},
          });
          const lost =
            !learnt ||
            (eta.some(Boolean) &&
              learnt.first.misfit > Math.hypot(LOST_MISFIT, learnt.first.noise ?? 0));
          return lost ? undefined : { ...learnt.medium, errorBar: learnt.errorBar };
        },
      };
    },
    release: () => [learning, playing].forEach((networks) => networks.release()),
  };
}

export const universalCurriculum: Curriculum = {
  drawn: 2 ** 16,
  // It has no problem of its own.
  survey: () => ({
    problem: { size: 64, angles: 1, frequencies: [1] },
    scales: { data: [1], eta: 1 },
  }),
  read: (dataset, index) =>
    dataset.count === 0
      ? { scene: index }
      : readSample(dataset, index, (measurement, medium) => ({
          measurement,
          size: medium.size,
          eta: Float32Array.from(
            toChannels(medium, absorbs(medium) || isLossy(rigOf(measurement)) ? 2 : 1),
          ),
        })),
  async phases(course) {
    const config = course.job.config as UniversalConfig;
    const { stages } = config.settings;
    // A start costs as much as many showings, so inputs are kept for long.
    return [
      stagePhase(course, {
        parameters: universal.parameters(config),
        stages,
        outputs: OUTPUTS,
        showings: 6,
        roundsKept: 16,
      }),
    ];
  },
  createObjective: async (job, fixed) => createStageObjective(job, await createStages(job), fixed),
};
