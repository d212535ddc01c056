// The cascade for every rig learns from rigs and objects that it draws, or from a dataset to which it specialises.
import { toMedium } from '../../core/channels.js';
import { sinogramOf } from '../../core/geometry.js';
import { createRandom, logUniform } from '../../core/random.js';
import { ALL_SYMMETRIES } from '../../core/symmetry.js';
import type { Medium } from '../../core/types.js';
import { isLossy } from '../../forward/background.js';
import { materialNameOf } from '../../forward/materials/index.js';
import { rigOf } from '../../forward/rig.js';
import { type Problem, toProblem } from '../../inverse/problem.js';
import { rytov } from '../../inverse/rytov/method.js';
import { scoreOf } from '../../inverse/score/index.js';
import { fwi, type WaveformOptions } from '../../inverse/waveform/method.js';
import { changeOnGrid } from '../../measurement/known.js';
import { startBackend } from '../../network/engine/backend.js';
import { correct } from '../../network/universal/correct.js';
import {
  featureCount,
  type UniversalInput,
  writeFeatures,
} from '../../network/universal/features.js';
import { finishedInput } from '../../network/universal/finished.js';
import { Gates } from '../../network/universal/gates.js';
import { universal } from '../../network/universal/index.js';
import { StageNetworks } from '../../network/universal/networks.js';
import { FORMAT_3, type UniversalConfig } from '../../network/universal/settings.js';
import { createSought } from '../../network/universal/sought.js';
import { shortInversion } from '../../network/universal/start.js';
import { rootMeanSquare } from '../../numerics/vectors.js';
import { createStageObjective, type Stages, withNoise } from '../cascade/objective.js';
import { stagePhase } from '../cascade/phases.js';
import type { Curriculum } from '../curriculum.js';
import { absorbs, readSample } from '../examples.js';
import type { GradientJob, Playable } from '../types.js';
import { drawKind } from './kinds.js';
import { drawScene, type Scene } from './scenes.js';

/** A start that leaves this misfit, noise aside, has skipped a cycle, which is waveform inversion's to mend. */
const LOST_MISFIT = 0.5;

/** Of the starts. The driver gives the stages such a one after a hand-over, and asks for its bars if it stands. */
const WHOLE_INVERSIONS = 0.2;

const QUIET = { onWarning() {} };

async function sceneOf(example: Playable, job: GradientJob): Promise<Scene> {
  if ('scene' in example) {
    const random = createRandom('training scene', job.seed, example.scene);
    return drawScene(random, { kind: drawKind(random) });
  }
  const medium = example.medium!;
  const absorbing = absorbs(medium) || isLossy(rigOf(example.measurement));
  const options = { size: medium.size, absorbing, material: materialNameOf(medium) };
  return { medium, measurement: withNoise(example, job), options };
}

/** It varies, so that a change to waveform inversion does not spoil what was learnt. */
async function drawStart(
  problem: Problem<WaveformOptions>,
  seed: number,
  draw?: number,
): Promise<{ medium: Medium; isWhole?: boolean }> {
  if (draw === undefined) return shortInversion(problem, QUIET);
  const random = createRandom('start', seed, draw);
  if (random.uniform() < WHOLE_INVERSIONS)
    return { ...(await fwi.run(problem, QUIET)), isWhole: true };
  const drawn = {
    iterations: Math.round(logUniform(4, 16, random)),
    totalVariation: 2 ** random.uniform(-1.5, 1),
  };
  return shortInversion({ ...problem, options: { ...problem.options, ...drawn } }, QUIET);
}

/** What the network would see of the answers of other methods, whose bars it learns too. */
async function finishedInputs(problem: Problem, whole?: Medium): Promise<UniversalInput[]> {
  const answers = [
    whole && { medium: whole, misfit: rootMeanSquare((await scoreOf(whole, problem)).misfit) },
    sinogramOf(problem.measurement) && (await rytov.run(problem, QUIET)),
  ];
  const inputs = [];
  for (const answer of answers)
    if (answer) inputs.push((await finishedInput(problem, answer)) ?? []);
  return inputs.flat();
}

async function createStages(job: GradientJob): Promise<Stages> {
  const config = job.config as UniversalConfig;
  const { settings } = config;
  const backend = await startBackend(job.backend);
  const [learning, playing] = [0, 1].map(() => new StageNetworks(settings));
  return {
    backend,
    parameters: universal.parameters(config),
    features: featureCount(settings),
    symmetries: ALL_SYMMETRIES,
    network: (size) => learning.at(size),
    writeFeatures: writeFeatures as Stages['writeFeatures'],
    head: (input, scale) => new Gates(input as UniversalInput, scale),
    async prepare(example) {
      const { medium, measurement, options } = await sceneOf(example, job);
      const { size } = medium;
      const problem = toProblem(measurement, options);
      const { medium: start, isWhole } = await drawStart(problem, job.seed, example.draw);
      const sought = createSought(
        (await changeOnGrid(problem.measurement, size)).measurement,
        start,
        {},
      );
      const eta = sought.of(medium);
      return {
        truth: { eta, size },
        async run(weights, onStage) {
          if (settings.filter.outputs !== FORMAT_3.outputs)
            (await finishedInputs(problem, isWhole ? start : undefined)).forEach(onStage);
          const network = playing.with(backend, weights);
          const learnt = await correct(problem, start, network, { ...settings, onStage });
          const isLost =
            !learnt ||
            (eta.some(Boolean) &&
              learnt.first.misfit > Math.hypot(LOST_MISFIT, learnt.first.noise ?? 0));
          if (isLost) return undefined;
          const parts = sought.of(learnt.medium).subarray(0, (start.etaImag ? 2 : 1) * size ** 2);
          return { ...toMedium(parts, size), errorBar: learnt.errorBar };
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
          medium,
          eta: medium.eta,
        })),
  async phases(course) {
    const config = course.job.config as UniversalConfig;
    const { stages, filter } = config.settings;
    // A start costs as much as many showings, but with more of them the network learns its scenes by heart.
    return [
      stagePhase(course, {
        parameters: universal.parameters(config),
        stages,
        outputs: filter.outputs,
        showings: 3,
        roundsKept: 16,
      }),
    ];
  },
  createObjective: async (job, fixed) => createStageObjective(job, await createStages(job), fixed),
};
