// Runs the networks on both backends. It is bundled from src/, to see gradients and tensor counts.
import * as host from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-webgl';
import { simulate } from '../../../src/forward/index.js';
import { createMedium } from '../../../src/media/index.js';
import { createPredictor, loadModel, serializeModel } from '../../../src/network/index.js';
import { resolveBackend } from '../../../src/network/index.js';
import * as tf from '../../../src/network/tf.js';
import { flatLayout, namedWeights } from '../../../src/training/flat-weights.js';
import { createGradientWorker, train } from '../../../src/training/index.js';
import { fusedPass, randomModel } from '../../support/projection.js';

const RECIPE = { batchSize: 1, validation: 0, augment: false };

async function makeSample({ size = 16, frequencies = [1, 2], index } = {}) {
  const medium = createMedium('smooth', { size, index });
  return { medium, measurement: await simulate(medium, { frequencies }) };
}

async function predict(model, { measurement }, backend) {
  const predictor = await createPredictor(model, { backend });
  const { eta, errorBar = [] } = await predictor.predict(measurement).finally(predictor.dispose);
  return { backend: predictor.backend, eta: [...eta], errorBar: [...errorBar] };
}

/** `examplesFor` gives the batch, from the configured worker and the flat weights. */
async function gradientsOf({ config, weights }, backend, examplesFor, prefix = '') {
  const trained = Object.entries(weights).filter(([name]) => name.startsWith(prefix));
  const layout = flatLayout(trained.map(([name, { shape }]) => ({ name, shape })));
  const flat = new Float32Array(layout.length);
  for (const { name, offset } of layout.slots) flat.set(weights[name].values, offset);
  const worker = createGradientWorker();
  const job = { ...RECIPE, config, backend, loss: 'relative', seed: 0, noise: 0 };
  await worker.configure(job, weights);
  const [{ gradient }] = await worker.gradients(flat, [await examplesFor(worker, flat)]);
  worker.dispose();
  const named = Object.entries(namedWeights(layout, gradient));
  return Object.fromEntries(named.map(([name, { values }]) => [name, [...values]]));
}

const toExample = ({ medium, measurement }) => ({ measurement, eta: medium.eta });

/** Outputs and gradients of the same weights on each backend. */
async function compare({ size, frequencies, batch = 1, ...options }) {
  const samples = [];
  for (let index = 0; index < batch; index++)
    samples.push(await makeSample({ size, frequencies, index }));
  // A few steps open the branches that start at zero, so that every weight has a gradient.
  const model = await train([samples[0]], { ...RECIPE, ...options, epochs: 10, backend: 'wasm' });
  const results = {};
  for (const backend of ['wasm', 'webgl']) {
    const gradients = await gradientsOf(model, backend, () => samples.map(toExample));
    results[backend] = { ...(await predict(model, samples[0], backend)), gradients };
  }
  return results;
}

async function compareCascade() {
  const sample = await makeSample();
  const recipe = { ...RECIPE, model: 'cascade', width: 4, stages: 2, epochs: 10, backend: 'wasm' };
  const model = await train([sample], recipe);
  let inputs;
  async function stageExamples(worker, flat) {
    inputs ??= (await worker.rollouts(flat, [toExample(sample)]))[0].inputs;
    return inputs.map((input) => ({ input, eta: sample.medium.eta }));
  }
  const results = {};
  for (const backend of ['wasm', 'webgl']) {
    const gradients = await gradientsOf(model, backend, stageExamples, 'stage/');
    const gradient = Object.values(gradients).flat();
    results[backend] = { ...(await predict(model, sample, backend)), gradient };
  }
  return results;
}

/** Trains on WebGL, then takes the model through its file to wasm. */
async function trainOnWebGL(options) {
  const sample = await makeSample();
  const steps = [];
  function onProgress({ loss, backend }) {
    const { numTensors, numBytesInGPUAllocated } = tf.memory();
    steps.push({ loss, backend, tensors: numTensors, textureBytes: numBytesInGPUAllocated });
  }
  const model = await train([sample], { ...RECIPE, ...options, backend: 'webgl', onProgress });
  const { eta } = await predict(await loadModel(serializeModel(model)), sample, 'wasm');
  return { steps, eta, truth: [...sample.medium.eta] };
}

async function startHost() {
  await host.setBackend('webgl');
  globalThis.hostTensor = host.range(0, 200);
}

function describeHost() {
  return {
    backend: host.getBackend(),
    backends: Object.keys(host.engine().registryFactory),
    kernels: host.getKernelsForBackend('webgl').length,
    tensors: host.memory().numTensors,
    sum: host.tidy(() => host.sum(host.square(globalThis.hostTensor)).arraySync()),
  };
}

const projectOnWebGL = (options) => fusedPass(randomModel(options), 'webgl');

globalThis.app = {
  projectOnWebGL,
  compare,
  compareCascade,
  describeHost,
  resolveBackend,
  startHost,
  trainOnWebGL,
};
