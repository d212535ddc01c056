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

// One batch size throughout, since each new shape compiles new shaders.
const RECIPE = { batchSize: 1, validation: 0, augment: false };

async function makeSample() {
  const medium = createMedium('smooth', { size: 16 });
  return { medium, measurement: await simulate(medium, { frequencies: [1, 2] }) };
}

async function predict(model, { measurement }, backend) {
  const predictor = await createPredictor(model, { backend });
  const { eta } = await predictor.predict(measurement).finally(predictor.dispose);
  return { backend: predictor.backend, eta: [...eta] };
}

async function gradientsOf({ config, weights }, { medium, measurement }, backend) {
  const layout = flatLayout(Object.entries(weights).map(([name, { shape }]) => ({ name, shape })));
  const flat = new Float32Array(layout.length);
  for (const { name, offset } of layout.slots) flat.set(weights[name].values, offset);
  const worker = createGradientWorker();
  await worker.configure({ ...RECIPE, config, backend, loss: 'relative', seed: 0, noise: 0 });
  const [{ gradient }] = await worker.gradients(flat, [[{ measurement, eta: medium.eta }]]);
  const named = Object.entries(namedWeights(layout, gradient));
  return Object.fromEntries(named.map(([name, { values }]) => [name, [...values]]));
}

/** Outputs and gradients of the same weights on each backend. */
async function compare(options) {
  const sample = await makeSample();
  // A few steps open the branches that start at zero, so that every weight has a gradient.
  const model = await train([sample], { ...RECIPE, ...options, epochs: 10, backend: 'wasm' });
  const results = {};
  for (const backend of ['wasm', 'webgl']) {
    const gradients = await gradientsOf(model, sample, backend);
    results[backend] = { ...(await predict(model, sample, backend)), gradients };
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

globalThis.app = { compare, describeHost, resolveBackend, startHost, trainOnWebGL };
