import { badOption } from '../core/errors.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import { gatherStages } from '../wasm/network-memory.js';
import type { Weights } from './architecture.js';
import type { CascadeRunner } from './cascade/run.js';
import { isCascade } from './cascade/settings.js';
import { onBackend, startBackend } from './engine/backend.js';
import { requireRing } from './input.js';
import { checkModel } from './model-file.js';
import { onePass } from './one-pass.js';
import { loadArchitecture } from './registry.js';
import * as tf from './tf.js';
import type { Backend, BackendChoice, Model, ModelConfig, Predictor } from './types.js';

async function createRunner(config: ModelConfig, backend: Backend): Promise<CascadeRunner> {
  if (isCascade(config))
    return (await import('./cascade/run.js')).createCascadeRunner(config, backend);
  const architecture = await loadArchitecture(config.architecture);
  const { built: forward, release } = await gatherStages(() => architecture.build(config));
  return {
    async run(measurement, weights, { stages = 0 } = {}) {
      if (stages !== 0)
        throw badOption(
          'stages',
          `Only a cascade has stages, and this model is ${config.architecture}.`,
        );
      return {
        size: config.size,
        eta: onePass(config, forward, weights, backend, requireRing(measurement)),
      };
    },
    release,
  };
}

export function toTensors(backend: Backend, weights: Model['weights']): Weights {
  return onBackend(backend, () =>
    Object.fromEntries(
      Object.entries(weights).map(([name, { shape, values }]) => [name, tf.tensor(values, shape)]),
    ),
  );
}

export async function createPredictor(model: Model, choice?: BackendChoice): Promise<Predictor> {
  await checkModel(model);
  const backend = await startBackend(choice);
  const runner = await createRunner(model.config, backend);
  const weights = toTensors(backend, model.weights);
  return {
    backend,
    async predict(measurement, options = {}) {
      warnOfUnknown(options, { stages: 1 });
      return runner.run(measurement, weights, { stages: options.stages, signal: options.signal });
    },
    dispose() {
      tf.dispose(weights);
      runner.release();
    },
  };
}
