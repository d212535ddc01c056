import assert from 'node:assert/strict';
import { simulate } from '../../src/forward/index.js';
import { toDataBands } from '../../src/inverse/waveform/bands.js';
import { createWaveformMisfit } from '../../src/inverse/waveform/misfit.js';
import { LocalShare } from '../../src/inverse/waveform/share.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';
import { ACQUISITIONS, DISC } from './scenes.js';

const SIZE = 20;
const NODES = SIZE * SIZE;

describe('the waveform misfit', () => {
  const truth = discMedium({ ...DISC, etaImag: 0.1 }, SIZE);

  for (const [name, acquisition] of Object.entries(ACQUISITIONS)) {
    it(`vanishes at the truth and has the gradient of finite differences, on ${name}`, async () => {
      const measurement = await simulate(truth, { frequencies: [2, 1], ...acquisition });
      const misfit = await createWaveformMisfit(toDataBands(measurement, SIZE), {
        size: SIZE,
        shares: [new LocalShare()],
      });
      const exact = await misfit.evaluate(Float64Array.of(...truth.eta, ...truth.etaImag));
      assert.ok(Math.sqrt(exact.value) < 1e-3, `misfit ${Math.sqrt(exact.value)}`);

      for (const channels of [1, 2]) {
        const x = Float64Array.from(randomArray(channels * NODES, 'at'), (v) => 0.2 + 0.05 * v);
        const { gradient } = await misfit.evaluate(x);
        const [slopes, differences] = [[], []];
        for (let trial = 0; trial < 4; trial++) {
          const direction = randomArray(x.length, 'direction', trial);
          const moved = async (by) =>
            (await misfit.evaluate(x.map((value, i) => value + by * direction[i]))).value;
          slopes.push(dot(gradient, direction));
          differences.push(((await moved(0.02)) - (await moved(-0.02))) / 0.04);
        }
        assertClose(slopes, differences, 2e-3, `${channels} channels`);
      }
    });
  }
});
