// Times the networks on both backends, for bench/sections/gpu.js.
import { relativeDistance } from '../../../src/core/metrics.js';
import { simulate } from '../../../src/forward/index.js';
import { createMedium } from '../../../src/media/index.js';
import { createWebGLContext } from '../../../src/network/engine/gpu.js';
import { createPredictor, loadModel } from '../../../src/network/index.js';
import { train } from '../../../src/training/index.js';

const BACKENDS = ['wasm', 'webgl'];
const REPEATS = 9;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function samplesOf(count, size) {
  const samples = [];
  for (let index = 0; index < count; index++) {
    const medium = createMedium('shepp-logan', { size, index });
    samples.push({ medium, measurement: await simulate(medium) });
  }
  return samples;
}

function renderer() {
  const gl = createWebGLContext();
  return gl?.getParameter(gl.getExtension('WEBGL_debug_renderer_info').UNMASKED_RENDERER_WEBGL);
}

/** Milliseconds for the first picture and for a later one, and how far WebGL's is from wasm's. */
async function timeInference(model, measurement) {
  const results = {};
  for (const backend of BACKENDS) {
    const predictor = await createPredictor(model, { backend });
    const times = [];
    let eta;
    while (times.length <= REPEATS) {
      const start = performance.now();
      ({ eta } = await predictor.predict(measurement));
      times.push(performance.now() - start);
    }
    predictor.dispose();
    results[backend] = { eta, first: times[0], later: median(times.slice(1)) };
  }
  const [wasm, webgl] = BACKENDS.map((backend) => ({ ...results[backend], eta: undefined }));
  return { wasm, webgl, distance: relativeDistance(results.webgl.eta, results.wasm.eta) };
}

/** Trains alike on each backend. A step's time is the median, which leaves out those that wasm checks. */
async function timeNetwork({ size, batchSize, ...options }) {
  const samples = await samplesOf(batchSize, size);
  const training = {};
  let model;
  for (const backend of [...BACKENDS, 'auto']) {
    const steps = [];
    const onProgress = (progress) => steps.push({ ...progress, time: performance.now() });
    const epochs = backend === 'auto' ? 2 : REPEATS + 1;
    const recipe = { ...options, batchSize, epochs, validation: 0, backend, onProgress };
    const trained = await train(samples, recipe);
    model ??= trained;
    const step = median(steps.slice(1).map(({ time }, i) => time - steps[i].time));
    training[backend] = { step, loss: steps.at(-1).loss, backend: steps.at(-1).backend };
  }
  return { training, inference: await timeInference(model, samples[0].measurement) };
}

async function timeShipped(name) {
  const [{ measurement }] = await samplesOf(1);
  return timeInference(await loadModel(name), measurement);
}

globalThis.app = { renderer, timeNetwork, timeShipped };
