import assert from 'node:assert/strict';
import { elementCount } from '../../src/core/arrays.js';
import { defaultFrequencies } from '../../src/core/geometry.js';
import { loadArchitecture } from '../../src/network/registry.js';

const PUBLISHED_COUNTS = [
  ['uncompressed', 60, 70_906],
  ['uncompressed', 80, 88_186],
  ['uncompressed', 120, 137_146],
  ['uncompressed', 160, 205_306],
  ['compressed', 80, 73_210],
];

describe("the paper's presets", () => {
  for (const [name, size, published] of PUBLISHED_COUNTS) {
    it(`${name} has the paper's ${published} weights at size ${size}`, async () => {
      const architecture = await loadArchitecture(name);
      const problem = { size, angles: size, frequencies: defaultFrequencies(size) };
      const settings = architecture.configure(problem, { preset: 'paper' });
      const parameters = architecture.parameters({ ...problem, preset: 'paper', settings });
      const count = parameters.reduce((sum, { shape }) => sum + elementCount(shape), 0);
      assert.equal(count, published);
    });
  }
});
