// One pass through a model's back-projection, by our fused forms and by equiscatter/layers. It runs in browsers too.
import { elementCount } from '../../src/core/arrays.js';
import { createRandom } from '../../src/core/random.js';
import { createLayers } from '../../src/layers/index.js';
import * as compressed from '../../src/network/compressed/index.js';
import { onBackend, startBackend } from '../../src/network/engine/backend.js';
import { createPolarToCartesian } from '../../src/network/equivariant/polar-to-cartesian.js';
import { networkInput } from '../../src/network/input.js';
import * as ours from '../../src/network/tf.js';
import * as uncompressed from '../../src/network/uncompressed/index.js';

const MODULES = { compressed, uncompressed };
const BATCH = 2;

/** The first frequency of the folded form needs no twin, and the second does. */
export const FORMS = {
  uncompressed: { angles: 12, frequencies: [0.3, 1.2] },
  'uncompressed, as in the paper': { angles: 8, frequencies: [0.5, 1], preset: 'paper' },
  compressed: { angles: 8, frequencies: [0.5, 1], compressed: true, levels: 3, resnetDepth: 1 },
  'compressed, as in the paper': {
    angles: 8,
    frequencies: [1],
    compressed: true,
    preset: 'paper',
    levels: 2,
    rank: 2,
    resnetDepth: 2,
  },
};

function noise(shape, seed) {
  const random = createRandom('projection', seed);
  return Float32Array.from({ length: elementCount(shape) }, () => 0.5 * random.normal());
}

const projectionOf = (config) => MODULES[config.architecture].projectionOf(config);

/** A model with random weights and no filter. */
export function randomModel({ size = 10, angles, frequencies, compressed, ...options }) {
  const architecture = compressed ? 'compressed' : 'uncompressed';
  const problem = { size, angles, frequencies };
  const settings = MODULES[architecture][architecture].configure(problem, options);
  const scales = { data: frequencies.map((_, f) => 2 + f), eta: 1 };
  const config = { architecture, preset: options.preset, ...problem, settings, scales };
  const weights = projectionOf(config).parameters.map(({ name, shape }) => [
    name,
    { shape, values: noise(shape, name) },
  ]);
  return { config, weights: Object.fromEntries(weights) };
}

function samplesFor({ angles, frequencies }) {
  const shape = [frequencies.length, angles, angles, 2];
  return { shape, samples: Array.from({ length: BATCH }, (_, i) => noise(shape, i)) };
}

/** The image, and the gradients of its product with noise by each named variable. */
function pass(tf, run, variables) {
  const results = {};
  const { grads } = tf.variableGrads(() => {
    const image = run();
    results.image = [...image.dataSync()];
    return tf.sum(tf.mul(image, tf.tensor(noise(image.shape, 'probe'), image.shape)));
  }, Object.values(variables));
  for (const [name, variable] of Object.entries(variables))
    results[name] = [...grads[variable.name].dataSync()];
  tf.dispose(variables);
  return results;
}

export async function fusedPass({ config, weights }, backend) {
  await startBackend(backend);
  const { build, grid, channels, parameters } = projectionOf(config);
  const project = await build();
  const toCartesian = await createPolarToCartesian(grid, config.size, channels);
  const { angles, frequencies } = config;
  const inputs = samplesFor(config).samples.map((data) =>
    networkInput(config, { angles, frequencies, radius: Infinity, data }),
  );
  return onBackend(backend, () => {
    const data = ours.reshape(ours.tensor(inputs), [BATCH, -1, angles, angles]);
    const variables = Object.fromEntries(
      parameters.map(({ name, shape }) => [
        name,
        ours.variable(ours.tensor(weights[name].values, shape)),
      ]),
    );
    return pass(ours, () => toCartesian(project(data, variables)), variables);
  });
}

export function layerPass(tf, model) {
  const { shape, samples } = samplesFor(model.config);
  const layer = createLayers(tf).backProjection({ model });
  layer.build();
  const variables = Object.fromEntries(
    layer.weights.map((weight) => [weight.originalName, weight.read()]),
  );
  return tf.tidy(() => {
    const data = tf.reshape(tf.tensor(samples), [BATCH, ...shape]);
    return pass(tf, () => layer.apply(data), variables);
  });
}
