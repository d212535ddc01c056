import { InputError } from '../core/errors.js';
import type { Measurement, Medium } from '../core/types.js';
import { gatherStages } from '../wasm/network-memory.js';
import { onBackend, startBackend } from './engine/backend.js';
import { networkInput, requireRing } from './input.js';
import { checkModel } from './model-file.js';
import { loadArchitecture } from './registry.js';
import * as tf from './tf.js';
import type { BackendChoice, Model, Predictor } from './types.js';

export async function createPredictor(model: Model, choice?: BackendChoice): Promise<Predictor> {
  await checkModel(model);
  const { config } = model;
  const architecture = await loadArchitecture(config.architecture);
  const [backend, { built: forward, release }] = await Promise.all([
    startBackend(choice),
    gatherStages(() => architecture.build(config)),
  ]);
  const weights = onBackend(backend, () =>
    Object.fromEntries(
      Object.entries(model.weights).map(([name, { shape, values }]) => [
        name,
        tf.tensor(values, shape),
      ]),
    ),
  );
  const shape = [1, 2 * config.frequencies.length, config.angles, config.angles];

  return {
    backend,
    async predict(measurement: Measurement): Promise<Medium> {
      const input = networkInput(config, requireRing(measurement));
      const output = onBackend(backend, () => forward(tf.tensor(input, shape), weights));
      const scaled = await output.data<'float32'>().finally(() => output.dispose());
      if (!scaled.every(Number.isFinite)) {
        throw new InputError(
          'not-finite',
          'The network overflowed: these data are far larger than those it was trained on.',
        );
      }
      return { size: config.size, eta: scaled.map((value) => value * config.scales.eta) };
    },
    dispose() {
      tf.dispose(weights);
      release();
    },
  };
}
