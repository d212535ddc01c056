import assert from 'node:assert/strict';
import { openModel, saveModel } from '../../src/node/model-file.js';
import { workspace } from '../support/command.js';

describe("a model's name", () => {
  const { path, refuses } = workspace();

  it('gets a warning from saveModel if it promises another format, and the model is kept', async () => {
    const model = await openModel('test/fixtures/fno-v1.safetensors');
    const names = { 'm.onnx': 1, 'm.PT': 1, 'm.json': 1, 'm.safetensors': 0, m: 0, 'm.v2': 0 };
    for (const [name, warnings] of Object.entries(names)) {
      const codes = [];
      await saveModel(path(name), model, { onWarning: ({ code }) => codes.push(code) });
      assert.deepEqual(codes, Array(warnings).fill('misleading-name'), name);
      assert.deepEqual((await openModel(path(name))).weights, model.weights);
    }
  });

  it('is refused by train before any work', () =>
    refuses('train absent.h5 --out new.onnx', 'bad-option', {
      path: 'new.onnx',
      names: /\.safetensors/,
    }));
});
