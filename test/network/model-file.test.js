import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { InputError } from '../../src/core/errors.js';
import { createPredictor, loadModel, serializeModel } from '../../src/network/index.js';
import { decodeTensors, encodeTensors } from '../../src/network/safetensors.js';
import { fromHalf, toHalf } from '../../src/numerics/float16.js';
import { assertClose } from '../support/numerics.js';
import { inputError } from '../forward/support.js';

const fixture = (name, version = 1) =>
  readFileSync(`test/fixtures/${name}-v${version}.safetensors`);

function withMetadata(change) {
  const { metadata, tensors } = decodeTensors(fixture('uncompressed'));
  return encodeTensors({ metadata: { ...metadata, ...change(metadata) }, tensors }, 'F32');
}

describe('model files', () => {
  const answers = [1, 2].flatMap((version) =>
    Object.entries(JSON.parse(readFileSync(`test/fixtures/answers-v${version}.json`, 'utf8'))).map(
      (entry) => [version, ...entry],
    ),
  );
  for (const [version, name, expected] of answers) {
    it(`${name}: a file of format version ${version} still gives the answer that it gave`, async () => {
      const model = await loadModel(fixture(name, version));
      assert.equal(decodeTensors(serializeModel(model)).metadata.version, '3');
      const { angles, frequencies, size } = model.config;
      const length = 2 * frequencies.length * angles ** 2;
      const data = Float32Array.from({ length }, (_, i) => 1e-3 * Math.sin(i * i));
      const predictor = await createPredictor(model);
      const { eta } = await predictor.predict({ angles, frequencies, radius: Infinity, data });
      predictor.dispose();
      assertClose(eta.subarray(5 * size, 6 * size), expected, 1e-3);
    });
  }

  it('round-trips exactly, and as safetensors lays it out', async () => {
    const model = await loadModel(fixture('uncompressed'));
    const bytes = Buffer.from(serializeModel(model));
    assert.deepEqual(await loadModel(bytes), model);
    const start = 8 + Number(bytes.readBigUInt64LE(0));
    const header = JSON.parse(bytes.subarray(8, start));
    assert.equal(header.__metadata__.version, '3');
    for (const [name, { shape, values }] of Object.entries(model.weights)) {
      assert.deepEqual([header[name].dtype, header[name].shape], ['F32', shape]);
      assert.equal(bytes.readFloatLE(start + header[name].data_offsets[1] - 4), values.at(-1));
    }
  });

  it('converts every float16 value there and back', () => {
    assert.deepEqual([0x3c00, 0xc000, 0x7bff, 1].map(fromHalf), [1, -2, 65504, 2 ** -24]);
    for (let bits = 1; bits <= 0x7c00; bits++) assert.equal(toHalf(fromHalf(bits)), bits);
  });

  it('names what is wrong with a file', async () => {
    const whole = fixture('uncompressed');
    const resized = ({ config }) => ({ config: config.replaceAll('"channels":4', '"channels":8') });
    const cases = [
      [whole.subarray(0, 100), 'corrupt-file', /header/],
      [whole.subarray(0, whole.length - 1), 'corrupt-file', /tensor/],
      [withMetadata(() => ({ version: '99' })), 'newer-format', /99/],
      [withMetadata(() => ({ format: 'pt' })), 'unsupported'],
      [withMetadata(resized), 'bad-shape', /3,3,16,4.*3,3,16,8/],
      ['genral', 'bad-option', /general/],
    ];
    for (const [source, ...expected] of cases) {
      await assert.rejects(loadModel(source), inputError(...expected));
    }
  });

  it('gives a model or a named error when bytes of the header change', async () => {
    const whole = fixture('uncompressed');
    const position = fc.nat(8 + whole.readUInt32LE(0));
    const byte = fc.oneof(fc.nat(255), fc.integer({ min: 48, max: 57 }));
    const changes = fc.array(fc.tuple(position, byte), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(changes, async (list) => {
      const bytes = Uint8Array.from(whole);
      for (const [at, value] of list) bytes[at] = value;
      await loadModel(bytes).then(
        ({ weights }) => assert.ok(Object.keys(weights).length > 0),
        (error) => assert.ok(error instanceof InputError, error.stack),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('refuses data that do not fit the model, and says what would take them', async () => {
    const predictor = await createPredictor(await loadModel(fixture('uncompressed')));
    const ring = (angles, frequencies) => ({
      angles,
      frequencies,
      radius: Infinity,
      data: new Float32Array(2 * frequencies.length * angles ** 2),
    });
    await assert.rejects(predictor.predict(ring(12, [1, 2])), /16 angles .* 12 angles/);
    await assert.rejects(predictor.predict(ring(16, [1, 3])), /1, 2, .* 1, 3\. .*`method: "fwi"`/);
    predictor.dispose();
  });
});
