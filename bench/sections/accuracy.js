// The solver's error on an off-centre disc, against the two oracles of the tests.
import { relativeDistance } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { ringRig } from '../../src/forward/rig.js';
import { discMedium, discSeries } from '../../test/support/disc-series.js';
import { integralEquationFarField } from '../../test/support/integral-equation.js';

const DISC = { centre: [0.1, -0.07], radius: 0.25 };
const RING = { angles: 12, radius: Infinity };

/** size, η, lowest frequency, highest, how many */
const SERIES_CASES = [
  [80, 0.2, 2.5, 10, 4],
  [160, 0.2, 2.5, 10, 4],
  [80, 1, 1, 5, 81],
  [80, -0.8, 1, 7, 41],
  [80, 2, 2.5, 3.5, 41],
  [160, 2, 2.5, 3.5, 41],
  [80, 1, 9, 10, 11],
];
const SAME_NODE_CASES = [
  [32, 1, 1, 4, 31],
  [32, 2, 1, 3, 41],
  [32, -0.9, 1, 4, 16],
];

async function compare([size, eta, lowest, highest, count], oracle) {
  const disc = { ...DISC, eta };
  const medium = discMedium(disc, size);
  const step = (highest - lowest) / (count - 1);
  const frequencies = Array.from({ length: count }, (_, f) => lowest + f * step);
  const { data } = await simulate(medium, { ...RING, frequencies });
  const expected =
    oracle === 'series'
      ? discSeries(disc, ringRig(RING), frequencies)
      : integralEquationFarField(medium, { ...RING, frequencies }).data;
  const length = data.length / count;
  const errors = frequencies.map((_, f) =>
    relativeDistance(...[data, expected].map((all) => all.subarray(f * length, (f + 1) * length))),
  );
  return {
    oracle,
    size,
    η: eta,
    frequencies: `${count} from ${lowest} to ${highest}`,
    'fewest nodes a wavelength': (size - 1) / (highest * Math.sqrt(Math.max(1, 1 + eta))),
    'largest error, %': 100 * Math.max(...errors),
  };
}

export default async function measure() {
  const rows = [];
  for (const each of SERIES_CASES) rows.push(await compare(each, 'series'));
  for (const each of SAME_NODE_CASES) rows.push(await compare(each, 'integral equation'));
  return [{ title: 'Solver accuracy: far field of an off-centre disc', rows }];
}
