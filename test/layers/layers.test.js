import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { simulate } from '../../src/forward/index.js';
import { createLayers } from '../../src/layers/index.js';
import { loadModel } from '../../src/network/index.js';
import { tf } from '../support/host-tf.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';
import { FORMS, randomModel } from '../support/projection.js';
import { inputError } from '../forward/support.js';

const layers = createLayers(tf);
const shapeOf = ({ angles, frequencies }) => [frequencies.length, angles, angles, 2];
const noise = (shape, seed) => tf.tensor(randomArray(tf.util.sizeFromShape(shape), seed), shape);
const fixture = (name) => readFileSync(`test/fixtures/${name}`);

async function saved(model) {
  let artifacts;
  await model.save(tf.io.withSaveHandler(async (given) => (artifacts = given)));
  // As a file would hold it.
  return { ...artifacts, modelTopology: JSON.parse(JSON.stringify(artifacts.modelTopology)) };
}

describe('equiscatter/layers', () => {
  for (const [name, options] of Object.entries(FORMS)) {
    const shape = [1, ...shapeOf(options)];

    it(`${name}: turns with the data, for random weights`, () => {
      const layer = layers.backProjection({ model: randomModel(options) });
      const data = noise(shape, 'data');
      const { angles } = options;
      const earlier = Array.from({ length: angles }, (_, j) => (j + 0.75 * angles) % angles);
      const turned = tf.gather(tf.gather(data, earlier, 2), earlier, 3);
      const expected = tf.reverse(tf.transpose(layer.apply(data), [0, 2, 1, 3]), 2);
      assertClose(layer.apply(turned).dataSync(), expected.dataSync(), 1e-6);
    });

    it(`${name}: gives the data their gradient`, () => {
      const layer = layers.backProjection({ model: randomModel(options) });
      const [data, direction] = ['data', 'direction'].map((seed) => noise(shape, seed));
      const probe = noise(layer.computeOutputShape(shape), 'probe');
      const gradient = tf
        .grad((x) => layer.apply(x))(data, probe)
        .dataSync();
      // Along the gradient too, so that the difference stands above rounding.
      const step = tf.mul(
        1e-3,
        tf.add(direction, tf.div(tf.tensor(gradient, shape), tf.norm(gradient).div(10))),
      );
      const [after, before] = [tf.add, tf.sub].map((move) =>
        dot(layer.apply(move(data, step)).dataSync(), probe.dataSync()),
      );
      assertClose(
        [dot(gradient, step.dataSync())],
        [(after - before) / 2],
        options.compressed ? 2e-3 : 1e-4,
      );
    });

    it(`${name}: trains behind another layer, is saved and loaded, and leaks nothing`, async () => {
      const [data, target] = [noise(shape, 'data'), noise([1, 6, 6, 1], 'target')];
      const tensors = tf.memory().numTensors;
      const kernelInitializer = tf.initializers.glorotUniform({ seed: 1 });
      const model = tf.sequential({
        layers: [
          tf.layers.dense({ units: 2, inputShape: shape.slice(1), kernelInitializer }),
          layers.backProjection({ size: 6, ...options }),
          tf.layers.dense({ units: 1, kernelInitializer }),
        ],
      });
      const values = () => model.getWeights().map((weight) => weight.dataSync().slice());
      const [start, optimizer] = [values(), tf.train.adam(3e-4)];
      model.compile({ optimizer, loss: 'meanSquaredError' });
      const { loss } = (await model.fit(data, target, { epochs: 3, verbose: 0 })).history;
      assert.ok(loss[2] < loss[0], String(loss));
      values().forEach((now, i) => assert.notDeepEqual(now, start[i], model.weights[i].name));

      const loaded = await tf.loadLayersModel(tf.io.fromMemory(await saved(model)));
      assert.deepEqual(
        ...[loaded, model].map((one) => tf.tidy(() => one.predict(data).dataSync())),
      );
      for (const holder of [model, loaded, optimizer]) holder.dispose();
      assert.equal(tf.memory().numTensors, tensors);
    });
  }

  it('starts by picturing a weak, smooth object, in the units of η', async () => {
    const [size, angles, frequencies] = [24, 24, [2]];
    const eta = Float32Array.from({ length: size * size }, (_, node) => {
      const [x, y] = [node % size, Math.floor(node / size)].map((i) => i / (size - 1) - 0.5);
      return 1e-3 * Math.exp(-((x - 0.1) ** 2 + (y + 0.05) ** 2) / 0.03);
    });
    const { data } = await simulate({ size, eta }, { angles, frequencies });
    for (const compressed of [false, true]) {
      const layer = layers.backProjection({ size, angles, frequencies, compressed });
      const image = layer.apply(tf.tensor(data, [1, 1, angles, angles, 2]));
      assertClose(tf.unstack(image, 3)[0].dataSync(), eta, 0.12);
    }
  });

  it("takes the weights of a cascade's first answer", async () => {
    const model = await loadModel(fixture('cascade-2/ring.safetensors'));
    const network = tf.sequential({ layers: [layers.backProjection({ model, trainable: false })] });
    assert.deepEqual(
      network.getWeights()[1].dataSync(),
      model.weights['projection/0/receiver'].values,
    );
    assert.deepEqual(network.trainableWeights, []);
  });

  it('opens a saved model of format version 1, and refuses a newer one', async () => {
    const text = fixture('layers-v1.json').toString();
    const { weightData, expected, ...artifacts } = JSON.parse(text);
    const bytes = new Uint8Array(Buffer.from(weightData, 'base64'));
    const model = await tf.loadLayersModel(
      tf.io.fromMemory({ ...artifacts, weightData: bytes.buffer }),
    );
    const data = Float32Array.from({ length: 128 }, (_, i) => Math.sin(i * i));
    model
      .predict(tf.tensor(data, [1, 1, 8, 8, 2]))
      .forEach((image, i) => assertClose(image.dataSync(), expected[i], 1e-5));
    const newer = JSON.parse(text.replace('"version":1', '"version":2')).modelTopology;
    await assert.rejects(tf.models.modelFromJSON(newer), { code: 'newer-format' });
  });

  it('names what it cannot take', async () => {
    const small = { size: 8, frequencies: [1] };
    const model = randomModel(FORMS.uncompressed);
    const refuses = (work, ...expected) => assert.throws(work, inputError(...expected));
    for (const [options, ...expected] of [
      [{ size: 1.5 }, 'bad-option', { option: 'size' }],
      [{ ...small, frequencies: [] }, 'bad-option', /frequencies/],
      [{ ...small, preset: 'ours' }, 'bad-option', { option: 'preset' }],
      [{ ...small, rank: 2 }, 'bad-option', /compressed: true/],
      [{ ...small, angles: 9, compressed: true }, 'bad-shape', { nearest: 10 }],
      [{ ...small, inputShape: [2, 8, 8, 2] }, 'bad-shape', /1, 8, 8, 2.*2, 8, 8, 2/],
      [{ model: 'general' }, 'bad-option', /loadModel/],
      [{ model, angles: 16 }, 'bad-option', /angles.*12/],
      [{ model: { ...model, weights: {} } }, 'bad-shape', /projection\/0\/source/],
      [{ model: await loadModel(fixture('fno-v1.safetensors')) }, 'model-mismatch', /fno/],
      [
        { model: await loadModel(fixture('cascade-2/rig.safetensors')) },
        'model-mismatch',
        /cascade.*ring/,
      ],
    ])
      refuses(() => layers.backProjection(options), ...expected);
    refuses(
      () => layers.backProjection(small).apply(tf.zeros([1, 8, 8, 2])),
      'bad-shape',
      /\[1, 8, 8, 2\]/,
    );
    refuses(
      () => layers.backProjection(small).apply(tf.input({ shape: [1, 6, 6, 2] })),
      'bad-shape',
      /1, 6, 6/,
    );
    refuses(() => createLayers({ tensor: tf.tensor }), 'bad-option', /@tensorflow\/tfjs/);
  });
});
