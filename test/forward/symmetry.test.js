import assert from 'node:assert/strict';
import { simulate } from '../../src/forward/index.js';
import { assertClose, dot } from '../support/numerics.js';
import { assertEachFrequency, speckle, strict } from './support.js';

const ANGLES = 40;
const wrap = (index) => (index + 2 * ANGLES) % ANGLES;

/** The data with each pair read from `from(source, receiver)`. */
function permuted({ data }, from) {
  return data.map((_, i) => {
    const pair = (i >> 1) % ANGLES ** 2;
    const [source, receiver] = from(Math.floor(pair / ANGLES), pair % ANGLES).map(wrap);
    return data[i + 2 * (source * ANGLES + receiver - pair)];
  });
}

function moved({ size, eta }, from) {
  const values = eta.map((_, i) => {
    const [x, y] = from(i % size, Math.floor(i / size));
    return eta[y * size + x];
  });
  return { size, eta: values };
}

/** The rows of I + iω²Λ/(2n) at frequency `f`, each [receiver, re/im]. */
function scatteringMatrix({ frequencies, data }, f) {
  const scale = (2 * Math.PI * frequencies[f]) ** 2 / (2 * ANGLES);
  return Array.from({ length: ANGLES }, (_, source) => {
    const row = data.subarray(2 * ANGLES * (f * ANGLES + source));
    return Float64Array.from({ length: 2 * ANGLES }, (_, i) =>
      i % 2 ? scale * row[i - 1] : Number(i === 2 * source) - scale * row[i + 1],
    );
  });
}

for (const size of [24, 31]) {
  describe(`far-field data at size ${size}`, () => {
    const medium = speckle(size, size, { high: 1 });
    const run = (subject) => simulate(subject, { ...strict, angles: ANGLES });
    let measurement;
    before(async () => (measurement = await run(medium)));

    it('are reciprocal', () => {
      const swapped = permuted(measurement, (s, r) => [r + ANGLES / 2, s + ANGLES / 2]);
      assertEachFrequency(measurement, swapped, 1e-5);
    });

    it('conserve energy', () => {
      measurement.frequencies.forEach((frequency, f) => {
        const rows = scatteringMatrix(measurement, f);
        const turned = rows.map((row) => row.map((_, i) => (i % 2 ? row[i - 1] : -row[i + 1])));
        const product = rows.flatMap((a) => rows.flatMap((b, j) => [dot(a, b), dot(a, turned[j])]));
        const identity = product.map((_, i) => Number(i % (2 * ANGLES + 2) === 0));
        // The stencil radiates unevenly by direction, by about 5e-4 at eight nodes a wavelength.
        assertClose(product, identity, 1e-3, `S S* at frequency ${frequency}`);
      });
    });

    it('lose energy in an absorbing medium', async () => {
      const lossy = await run({ ...medium, etaImag: medium.eta.map(Math.abs) });
      for (const row of scatteringMatrix(lossy, 2)) assert.ok(dot(row, row) < 0.95);
    });

    it('roll when the medium turns by 90°', async () => {
      const turned = await run(moved(medium, (x, y) => [y, size - 1 - x]));
      const rolled = permuted(measurement, (s, r) => [s - ANGLES / 4, r - ANGLES / 4]);
      assertEachFrequency(turned, rolled, 5e-4);
    });

    it('reverse when the medium is flipped', async () => {
      const flipped = await run(moved(medium, (x, y) => [x, size - 1 - y]));
      assertEachFrequency(
        flipped,
        permuted(measurement, (s, r) => [-s, -r]),
        5e-4,
      );
    });
  });
}
