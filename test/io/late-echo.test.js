// The gate that the reader finds for traces which hold a wall's echo.
import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import { readDataset } from '../../src/io/index.js';
import { npyBytes } from './support.js';

const [COUNT, SAMPLES, RATE] = [6, 400, 4e5];
const rig = {
  sources: { kind: 'line', count: COUNT, radius: 0.1 },
  receivers: 'sources',
  speed: 1500,
  domain: { side: 0.1, unit: 'm' },
};
const options = {
  rig,
  axes: 'source,receiver,time',
  sampleRate: RATE,
  frequencies: [3e4],
  onWarning() {},
};

/** The direct pulses, and each again at a third of its size after `delay` seconds, on an offset. */
function traces(delay) {
  const pulse = (t) => Math.exp(-((3e4 * t) ** 2)) * Math.sin(2 * Math.PI * 3e4 * t);
  const values = Float32Array.from({ length: COUNT ** 2 * SAMPLES }, (_, i) => {
    const apart = Math.floor(i / SAMPLES / COUNT) - (Math.floor(i / SAMPLES) % COUNT);
    const t =
      (i % SAMPLES) / RATE - 1e-4 - Math.abs(0.2 * Math.sin((Math.PI * apart) / COUNT)) / 1500;
    return 5 + pulse(t) + (delay ? pulse(t - delay) / 3 : 0);
  });
  return npyBytes('<f4', [COUNT, COUNT, SAMPLES], values);
}

const read = async (delay, more) =>
  (await readDataset(traces(delay), { ...options, ...more })).read(0).measurement;

describe('a late echo', () => {
  it('is cut off, by a gate that can be stated', async () => {
    const [clean, found] = [await read(0), await read(6e-4)];
    const [{ cause, options: stated }] = found.assumed;
    assert.deepEqual([clean.assumed, cause], [undefined, 'late-echo']);
    assert.ok(relativeDistance(found.data, clean.data) < 2e-3);
    assert.deepEqual((await read(6e-4, stated)).data, found.data);
  });

  it('stays if the domain could have sent it, if a gate is given, or if nothing is to be assumed', async () => {
    for (const [delay, more] of [[2.5e-4], [6e-4, { gate: [0, 1] }], [6e-4, { asGiven: true }]])
      assert.equal((await read(delay, more)).assumed, undefined);
  });
});
