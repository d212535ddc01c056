import { refuseUnknownOptions } from '../core/unknown-options.js';
import { rigOf } from '../forward/rig.js';
import type { Weights } from './architecture.js';
import { onBackend, startBackend } from './engine/backend.js';
import { checkModel } from './model-file.js';
import { toOwnRing } from './own-ring.js';
import { loadArchitecture } from './registry.js';
import * as tf from './tf.js';
import type { Backend, BackendChoice, Circumstances, Model, Predictor } from './types.js';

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
  const { createRunner, anyProblem = false } = await loadArchitecture(model.config.architecture);
  const runner = await createRunner(model.config, backend);
  const weights = toTensors(backend, model.weights);
  const hasRig = (model.config.settings as Circumstances).rig !== undefined;
  return {
    backend,
    anyProblem,
    async predict(measurement, options = {}) {
      if (anyProblem) return runner.run(measurement, weights, options);
      refuseUnknownOptions<object>(options, { stages: 1 });
      const { stages, signal } = options;
      const taken = hasRig ? measurement : toOwnRing(model.config, measurement);
      const { domain } = rigOf(measurement);
      return {
        ...(domain && { domain }),
        ...(await runner.run(taken, weights, { stages, signal })),
      };
    },
    dispose() {
      tf.dispose(weights);
      runner.release();
    },
  };
}
