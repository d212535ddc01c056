// Counts WebGL's work for an inference and a training step, and makes the GPU fail on request.
import { contexts, countWork, settings } from '../../support/webgl-counts.js';
import { FAULTS, limitTextures } from '../../support/webgl-faults.js';
import { createRandom } from '../../../src/core/random.js';
import { defaultFrequencies } from '../../../src/core/geometry.js';
import { createPredictor } from '../../../src/network/index.js';
import { loadArchitecture } from '../../../src/network/registry.js';
import { createGradientWorker, train } from '../../../src/training/index.js';
import { flatLayout, namedWeights } from '../../../src/training/flat-weights.js';
import { planTraining } from '../../../src/training/plan.js';

/** The counts do not depend on the values, so noise stands in for a simulation. */
function noiseSample(size, frequencies = defaultFrequencies(size)) {
  const random = createRandom('sample');
  const noise = (length) => Float32Array.from({ length }, () => random.normal());
  const data = noise(2 * frequencies.length * size ** 2);
  return {
    medium: { size, eta: noise(size ** 2) },
    measurement: { frequencies, angles: size, radius: Infinity, data },
  };
}

/** Each count is of a second call, except that `shaders` has those of the first training step. */
async function count({ size, batchSize, longestSide, ...options }) {
  if (longestSide) limitTextures(longestSide);
  settings.drawing = false;
  const { medium, measurement } = noiseSample(size);
  const plan = await planTraining({ count: 1, read: () => ({ medium, measurement }) }, options);
  const { config } = plan;
  const layout = flatLayout((await loadArchitecture(config.architecture)).parameters(config));
  const weights = new Float32Array(layout.length);

  const worker = createGradientWorker();
  await worker.configure({ ...plan.settings, config, batchSize, backend: 'webgl' });
  const batch = Array(batchSize).fill({ measurement, eta: medium.eta });
  const step = () => worker.gradients(weights, [batch]);
  const { shaders } = await countWork(step);
  const training = { ...(await countWork(step)), shaders };
  worker.dispose();

  const model = { config, weights: namedWeights(layout, weights) };
  const predictor = await createPredictor(model, { backend: 'webgl' });
  await predictor.predict(measurement);
  const inference = await countWork(() => predictor.predict(measurement));
  predictor.dispose();
  return { training, inference, dataBytes: measurement.data.byteLength };
}

function loseContext() {
  for (const gl of contexts) gl.getExtension('WEBGL_lose_context')?.loseContext();
}

const SMALL = { width: 4, epochs: 6, batchSize: 1, validation: 0, checkpointSeconds: 0 };
const codeOf = (promise) =>
  promise.then(
    () => 'none',
    (error) => error.code ?? error.stack,
  );

/** Loses the context after step `at` of a run, and reports on the run and on later calls. */
async function loseWhileTraining({ backend, at }) {
  const samples = [noiseSample(16, [1])];
  const model = await train(samples, { ...SMALL, backend: 'wasm' });
  const predictor = await createPredictor(model, { backend: 'webgl' });
  const backends = [];
  let checkpoint;
  const failure = await codeOf(
    train(samples, {
      ...SMALL,
      backend,
      onCheckpoint: (bytes) => void (checkpoint = bytes),
      onProgress: (progress) => backends.push(progress.backend) === at && loseContext(),
    }),
  );
  const resumed = await train(samples, { ...SMALL, checkpoint, backend: 'wasm' });
  const answerOf = async (trained) => [
    ...(await (await createPredictor(trained)).predict(samples[0].measurement)).eta,
  ];
  return {
    failure,
    backends,
    laterPrediction: await codeOf(predictor.predict(samples[0].measurement)),
    laterPredictor: await codeOf(createPredictor(model, { backend: 'webgl' })),
    unbroken: await answerOf(model),
    resumed: await answerOf(resumed),
  };
}

const flatWeights = ({ weights }) => Object.values(weights).flatMap(({ values }) => [...values]);

/** The GPU gets `fault` after step `at`. Gives the steps' backends, and the losses and weights or the error. */
async function trainWithFault({ backend, fault, at = 0 }) {
  const [backends, losses] = [[], []];
  FAULTS[at === 0 ? fault : 'none']();
  function onProgress(progress) {
    losses.push(progress.loss);
    if (backends.push(progress.backend) === at) FAULTS[fault]();
  }
  return train([noiseSample(16, [1])], { ...SMALL, backend, onProgress }).then(
    (model) => ({ backends, losses, weights: flatWeights(model) }),
    ({ code, message }) => ({ backends, code, message }),
  );
}

/** The GPU gets `fault` after `at` of four predictions. Gives the count of answers, and the error. */
async function predictWithFault({ fault, at = 0 }) {
  FAULTS.none();
  const sample = noiseSample(16, [1]);
  const model = await train([sample], { ...SMALL, backend: 'wasm' });
  let answers = 0;
  try {
    if (at === 0) FAULTS[fault]();
    const predictor = await createPredictor(model, { backend: 'webgl' });
    while (answers < 4) {
      await predictor.predict(sample.measurement);
      if (++answers === at) FAULTS[fault]();
    }
    return { answers };
  } catch ({ code, message }) {
    return { answers, code, message };
  }
}

/** The backend on which a short run ends under `auto`. */
async function trainOnAuto() {
  let last;
  await train([noiseSample(16, [1])], { ...SMALL, onProgress: ({ backend }) => (last = backend) });
  return last;
}

/** Each read from the GPU moves the clock by `milliseconds`, so that a race does not depend on real times. */
function skewGpuTime(milliseconds) {
  const [now, { readPixels }] = [
    performance.now.bind(performance),
    WebGL2RenderingContext.prototype,
  ];
  let skew = 0;
  performance.now = () => now() + skew;
  WebGL2RenderingContext.prototype.readPixels = function (...args) {
    skew += milliseconds;
    return readPixels.apply(this, args);
  };
}

globalThis.app = {
  count,
  skewGpuTime,
  loseWhileTraining,
  predictWithFault,
  trainOnAuto,
  trainWithFault,
};
