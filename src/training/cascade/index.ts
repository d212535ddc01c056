import { ringRig } from '../../forward/rig.js';
import { featureCount, type StageInput, writeFeatures } from '../../network/cascade/features.js';
import { stageParameters } from '../../network/cascade/index.js';
import { createCascadeRunner, createStageNetwork } from '../../network/cascade/run.js';
import type { CascadeConfig } from '../../network/cascade/settings.js';
import { startBackend } from '../../network/engine/backend.js';
import { gatherOps } from '../../wasm/network-memory.js';
import { readExample } from '../examples.js';
import type { Curriculum } from '../curriculum.js';
import { surveyDataset } from '../survey.js';
import type { Example, GradientJob } from '../types.js';
import { cascadePhases } from './phases.js';
import { createStageObjective, type Stages, withNoise } from './objective.js';
import { symmetriesOf } from './symmetry.js';

async function createStages(job: GradientJob): Promise<Stages> {
  const config = job.config as CascadeConfig;
  const { rig = ringRig({ angles: config.angles, radius: Infinity }), missing } = config.settings;
  const backend = await startBackend(job.backend);
  const { built, release } = await gatherOps(() => createStageNetwork(config));
  const runner = await createCascadeRunner(config, backend);
  return {
    backend,
    parameters: stageParameters(config),
    features: featureCount(config),
    symmetries: symmetriesOf(rig, missing),
    network: async () => built,
    writeFeatures: (input, image) => writeFeatures(config, input as StageInput, image),
    prepare: async (example: Example) => ({
      truth: { eta: example.eta },
      run: (weights, onStage) => runner.run(withNoise(example, job), weights, { onStage }),
    }),
    release() {
      runner.release();
      release();
    },
  };
}

export const cascadeCurriculum: Curriculum<Example> = {
  survey: (dataset) => surveyDataset(dataset, true),
  read: (dataset, index, config: CascadeConfig) =>
    readExample(dataset, index, config, config.settings),
  phases: (course) => cascadePhases(course, course.job.config as CascadeConfig),
  createObjective: async (job, fixed) => createStageObjective(job, await createStages(job), fixed),
};
