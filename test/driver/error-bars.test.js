// Every default picture of a quantity has error bars. The data come from the series, or from a grid three times as fine.
import assert from 'node:assert/strict';
import { describeFile, encodeAnswer, reconstruct, simulate, toQuantity } from 'equiscatter';
import { resolveRig } from '../../src/forward/rig-description.js';
import { errorBarOf, surroundingsOf } from '../../src/inverse/quantity.js';
import { mediumOfDiscs } from '../../src/jobs/examples/bench.js';
import { cellAverages } from '../../src/media/off-grid.js';
import { mean } from '../../src/numerics/vectors.js';
import { discMedium } from '../support/disc-series.js';
import { drawScene, noisy, scatteredData } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';

const SIZE = 40;
const FINE = 3 * SIZE - 2;

/** The bar holds at most of the object's nodes, and is not wide enough to say nothing. */
function assertHolds({ values, truth, bar, background = 0 }, least, widest) {
  const nodes = [...truth.keys()].filter((node) => Math.abs(truth[node] - background) > 1e-6);
  const inside = mean(nodes.map((i) => Number(Math.abs(values[i] - truth[i]) <= bar[i])));
  const width =
    mean(nodes.map((i) => bar[i])) / mean(nodes.map((i) => Math.abs(truth[i] - background)));
  assert.ok(inside >= least && width <= widest, `${inside} inside, ${width} wide`);
}

describe('error bars', () => {
  const scene = drawScene('error bars');
  const { rig, frequencies, disc } = scene;
  const measurement = { rig, frequencies, data: noisy(scene, scatteredData(scene, disc), 0.03) };
  const truth = discMedium(disc, SIZE, rig.domain).eta;
  const ofEta = ({ medium, errorBar }, eta = truth) => ({
    values: medium.eta,
    truth: eta,
    bar: errorBar,
  });

  it('come with waveform inversion, unless it was named', async () => {
    const answer = await reconstruct(measurement, { size: SIZE, iterations: 40 });
    const named = await reconstruct(measurement, { size: SIZE, iterations: 40, method: 'fwi' });
    assert.deepEqual(
      [answer.method, answer.medium, named.errorBar],
      ['fwi', named.medium, undefined],
    );
    assertHolds(ofEta(answer), 0.8, 1);
  });

  it('count a scale that had to be fitted', async () => {
    const weak = { ...disc, eta: 0.03 };
    const data = noisy(scene, scatteredData(scene, weak), 0.1);
    const known = await reconstruct({ ...measurement, data }, { size: SIZE });
    const fitted = await reconstruct(
      { ...measurement, data, calibrate: 'source' },
      { size: SIZE, onWarning() {} },
    );
    const { eta } = discMedium(weak, SIZE, rig.domain);
    assertHolds(ofEta(known, eta), 0.8, 1);
    assertHolds(ofEta(fitted, eta), 0.8, 10);
  });

  it('are wide at the ends of a layer between two boreholes', async () => {
    const row = (kind, x) => ({ kind, count: 14, from: [x, -0.55], to: [x, 0.55] });
    const boreholes = {
      sources: row('line', -0.6),
      receivers: row('point', 0.6),
      domain: { side: 1 },
    };
    const eta = new Float32Array(FINE ** 2).map((_, i) =>
      Math.abs(Math.floor(i / FINE) / (FINE - 1) - 0.55) < 0.08 ? 0.2 : 0,
    );
    const layer = { size: FINE, eta };
    const data = await simulate(layer, { rig: boreholes, frequencies: [1.5, 3], noise: 0.02 });
    const answer = await reconstruct(data, { size: SIZE, onWarning() {} });
    const ends = cellAverages(layer, SIZE).eta.map((value, i) =>
      Math.abs((i % SIZE) - (SIZE - 1) / 2) > 0.4 * SIZE ? value : 0,
    );
    assertHolds(ofEta(answer, ends), 0.8, 2);
  });

  it('cover the attenuation and the density, in their own units and in the file', async () => {
    const water = resolveRig({
      sources: { kind: 'line', count: 20, radius: 20 },
      receivers: 'sources',
      speed: 1500,
      domain: { side: 20, unit: 'mm' },
    });
    const rod = mediumOfDiscs(
      [{ centre: [1e-3, 0], radius: 6e-3, eta: 0.12, etaImag: 0.02 }],
      FINE,
      water.domain,
    );
    const dense = { ...rod, density: rod.eta.map((value) => 1 + value) };
    const data = await simulate(dense, { rig: water, frequencies: [120e3, 240e3], noise: 0.02 });
    const answer = await reconstruct(data, { size: SIZE, material: 'acoustic', absorbing: true });
    const { medium, quantities, errorBars } = answer;
    const object = cellAverages(dense, SIZE);
    const attenuation = toQuantity(object, 'attenuation', surroundingsOf(data)).eta;
    assertHolds(
      { values: quantities.attenuation, truth: attenuation, bar: errorBars.attenuation },
      0.8,
      1,
    );
    assertHolds(
      { values: medium.density, truth: object.density, bar: errorBars.density, background: 1 },
      0.8,
      1,
    );
    const { arrays } = await describeFile(await encodeAnswer(answer, data));
    assert.deepEqual(
      arrays
        .map(({ name }) => name)
        .filter((name) => name.endsWith('error_bar'))
        .sort(),
      ['attenuation_', 'density_', '', 'eta_imag_', 'sound_speed_'].map(
        (name) => `${name}error_bar`,
      ),
    );
  });

  it('come with a change', async () => {
    const [host, spot] = [disc, { ...disc, radius: disc.radius / 3, eta: 0.05 }].map((one) =>
      discMedium(one, FINE, rig.domain),
    );
    const changed = { ...host, eta: host.eta.map((value, i) => value + spot.eta[i]) };
    const [before, after] = await Promise.all(
      [host, changed].map((one, seed) => simulate(one, { rig, frequencies, noise: 0.002, seed })),
    );
    const { changes, changeErrorBars, errorBar } = await reconstruct(after, { before, size: SIZE });
    const change = cellAverages(spot, SIZE).eta;
    assertHolds({ values: changes.eta, truth: change, bar: changeErrorBars.eta }, 0.8, 2);
    assert.ok(errorBar.every((bar, i) => bar >= changeErrorBars.eta[i] * (1 - 1e-4) - 1e-6));
  });

  it('turn into a conductivity by both parts of η', () => {
    const medium = { size: 2, eta: new Float32Array(4), etaImag: new Float32Array(4) };
    const [errorBar, etaImag] = [0.1, 0.02].map((bar) => new Float32Array(4).fill(bar));
    const bath = { background: { permittivity: 50, conductivity: 0.3 }, frequency: 1e9 };
    const [bar] = errorBarOf(medium, { errorBar, errorBars: { etaImag } }, 'conductivity', bath);
    assertClose([bar], [Math.hypot(0.1 * 0.3, 0.02 * 50 * 2e9 * Math.PI * 8.854e-12)], 1e-4);
  });
});
