import assert from 'node:assert/strict';
import fc from 'fast-check';
import { simulate } from '../../src/forward/index.js';
import { chooseMaterial } from '../../src/forward/materials/index.js';
import { toDataBands } from '../../src/inverse/misfit/bands.js';
import { LocalWorker } from '../../src/inverse/misfit/worker.js';
import { toProblem } from '../../src/inverse/problem.js';
import { createWaveformMisfit } from '../../src/inverse/waveform/misfit.js';
import { weighOctaves } from '../../src/numerics/octaves.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';

/** It has `across` half periods along x, and `up` along y. */
const cosine = (size, across, up) =>
  Float64Array.from({ length: size ** 2 }, (_, node) => {
    const along = (count, i) => Math.cos((Math.PI * count * (i + 0.5)) / size);
    return along(across, node % size) * along(up, Math.floor(node / size));
  });

describe('weighing octaves', () => {
  it('multiplies each cosine of each channel by the gain that the blurs give it', () =>
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 4, max: 40 }), (seed, size) => {
        const gains = [...randomArray(Math.floor(Math.log2(size)) + 2, seed)];
        const waves = [seed, seed >> 6, seed >> 12, seed >> 18].map((count) => count % size);
        const channels = [waves.slice(0, 2), waves.slice(2)].map((counts) => {
          let [left, gain] = [1, 0];
          gains.forEach((ofOctave, octave) => {
            const kept = counts.map((n) => Math.cos((2 ** octave * Math.PI * n) / size / 2) ** 2);
            const next = octave < gains.length - 1 ? left * kept[0] * kept[1] : 0;
            gain += ofOctave * (left - next);
            left = next;
          });
          const image = [...cosine(size, ...counts)];
          return { image, weighed: image.map((value) => gain * value) };
        });
        const all = (part) => Float64Array.from(channels.flatMap((channel) => channel[part]));
        assertClose(weighOctaves(all('image'), size, gains), all('weighed'), 1e-9);
      }),
      { seed: 1, numRuns: 30 },
    ));
});

describe("waveform inversion's steps", () => {
  const SIZE = 96;
  const antennas = { count: 96, radius: 0.78 };

  /** The largest curvature along some cosines of the band over the least, without and with the steps. */
  async function spreads(acquisition) {
    const faint = { size: SIZE, eta: randomArray(SIZE ** 2, 1).map((value) => 1e-4 * value) };
    const { measurement } = toProblem(await simulate(faint, acquisition), {});
    const bands = toDataBands(measurement, SIZE, chooseMaterial(measurement, {}));
    const worker = new LocalWorker();
    const misfit = await createWaveformMisfit(bands, { size: SIZE, workers: [worker] });
    const [plain, stepped] = [[], []];
    for (const count of [1, 2, 4, 8, 16, 28]) {
      const change = cosine(SIZE, count, count).map((value) => 1e-4 * value);
      const { value } = await misfit.evaluate(change.map((part, i) => part + faint.eta[i]));
      plain.push(value);
      stepped.push((value * dot(change, misfit.precondition(change))) / dot(change, change));
    }
    worker.dispose();
    const spread = (values) => Math.max(...values) / Math.min(...values);
    return { plain: spread(plain), stepped: spread(stepped), effort: misfit.effort };
  }

  it('even out the curvature of a ring of near antennas, which then gets fewer iterations', async () => {
    const rig = {
      sources: { kind: 'line', ...antennas },
      receivers: { kind: 'point', ...antennas },
    };
    const { plain, stepped, effort } = await spreads({ rig, frequencies: [5, 13] });
    assert.ok(stepped < plain / 4, `from ${plain} to ${stepped}`);
    assert.ok(effort < 0.8, `effort ${effort}`);
  });

  it('leave a far ring as it is, whose weights are even already', async () => {
    const { plain, stepped, effort } = await spreads({ angles: 96, frequencies: [13] });
    assert.ok(stepped < 1.1 * plain, `from ${plain} to ${stepped}`);
    assert.equal(effort, 1);
  });
});
