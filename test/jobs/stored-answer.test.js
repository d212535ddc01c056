import assert from 'node:assert/strict';
import * as api from '../../src/index.js';
import { smallSample } from '../support/small-ring.js';

describe("an answer's file in memory", () => {
  it('holds the answer, its check and its provenance', async () => {
    const { measurement } = await smallSample();
    const options = { method: 'fbp', refine: true, size: 16, onWarning() {} };
    const answer = await api.reconstruct(measurement, options);
    assert.deepEqual([answer.method, answer.refined], ['fwi', { method: 'fbp' }]);

    const provenance = { operator: 'me' };
    const file = await api.encodeAnswer(answer, measurement, { format: 'npz', provenance });
    assert.deepEqual((await api.readMedia(file)).read(0).eta, answer.medium.eta);
    const description = await api.describeFile(file);
    assert.equal(description.provenance.operator, 'me');
    assert.deepEqual(description.arrays.find(({ name }) => name === 'misfit').shape, [1, 2]);
  });
});
