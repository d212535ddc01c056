// An application with a TensorFlow.js of its own, which it takes from the folder in its argument.
import { createRequire } from 'node:module';
import { createMedium, reconstruct, relativeError, simulate, train } from 'equiscatter';

const require = createRequire(`${process.argv[2]}/`);
const tf = require('@tensorflow/tfjs-core');
require('@tensorflow/tfjs-backend-cpu');
await tf.setBackend('cpu');
const tensor = tf.tensor([1, 2, 3]);

const state = () => ({
  backend: tf.getBackend(),
  backends: Object.keys(tf.engine().registryFactory),
  kernels: ['cpu', 'wasm', 'webgl'].map((name) => tf.getKernelsForBackend(name).length),
  gradients: globalThis._tfGlobals.get('gradRegistry').size,
  tensors: tf.memory().numTensors,
  globals: Object.keys(globalThis),
  listeners: ['uncaughtException', 'unhandledRejection'].map((name) => process.listenerCount(name)),
});

const before = state();
const samples = [];
for (let index = 0; index < 4; index++) {
  const medium = createMedium('smooth', { size: 32, index });
  samples.push({ medium, measurement: await simulate(medium) });
}
await train(samples, { epochs: 1 });
const truth = createMedium('smooth');
const { medium } = await reconstruct(await simulate(truth), { trust: false });
const after = state();

const sum = tf.sum(tf.square(tensor)).arraySync();
console.log(JSON.stringify({ before, after, sum, error: relativeError(medium, truth) }));
