import assert from 'node:assert/strict';
import { angularWeight } from '../../src/network/equivariant/weighting.js';
import { paperGrid, unaliasedGrid } from '../../src/network/equivariant/polar-grid.js';
import { createPolarToCartesian } from '../../src/network/equivariant/polar-to-cartesian.js';
import { configureModalProjection } from '../../src/network/uncompressed/modal-design.js';
import { modalProjection } from '../../src/network/uncompressed/modal-projection.js';
import { configurePaperProjection } from '../../src/network/uncompressed/paper-design.js';
import { paperProjection } from '../../src/network/uncompressed/paper-projection.js';
import { assertClose } from '../support/numerics.js';
import { assertGradients, evaluate, randomInput } from '../support/tensors.js';

const defaultProjection = (problem) => modalProjection(problem, configureModalProjection(problem));

const presetProjection = (problem) =>
  paperProjection(problem, { ...configurePaperProjection(problem), gain: 2 });

async function withRandomWeights(projection, { angles, frequencies }, batch) {
  const project = await projection.build();
  const stage = ([data, ...weights]) =>
    project(
      data,
      Object.fromEntries(projection.parameters.map(({ name }, i) => [name, weights[i]])),
    );
  const weights = projection.parameters.map(({ shape }, i) => randomInput(shape, i));
  return [
    stage,
    [randomInput([batch, 2 * frequencies.length, angles, angles], 'data'), ...weights],
  ];
}

describe('back-projection layer', () => {
  for (const n of [7, 12, 16]) {
    it(`equals the paper's four-term O(n⁴) sum at ${n} angles`, async () => {
      const problem = { angles: n, frequencies: [1] };
      const [stage, inputs] = await withRandomWeights(presetProjection(problem), problem, 1);
      const [data, c, s, o1, o2, o3, o4, p1, p2, p3, p4] = inputs.map(({ values }) => values);
      const literal = Float64Array.from({ length: n * n }, (_, index) => {
        const [j, rho] = [Math.floor(index / n), index % n];
        let sum = 0;
        for (let m = 0; m < n; m++) {
          for (let l = 0; l < n; l++) {
            const entry = ((m + j) % n) * n + ((l + j) % n);
            const [cm, sm, cl, sl] = [
              c[m * n + rho],
              s[m * n + rho],
              c[l * n + rho],
              s[l * n + rho],
            ];
            const weight = 2 * (0.05 + Math.abs(Math.sin((Math.PI * (l - m)) / n)));
            sum += weight * data[entry] * (o1[m] * cm * p1[l] * cl + o2[m] * sm * p2[l] * sl);
            sum +=
              weight * data[n * n + entry] * (o3[m] * cm * p3[l] * sl + o4[m] * sm * p4[l] * cl);
          }
        }
        return sum;
      });
      assertClose(await evaluate(stage, inputs), literal, 1e-5);
    });
  }

  it('starts as filtered back-propagation', async () => {
    const [n, omega] = [40, 2 * Math.PI * 2];
    const problem = { angles: n, frequencies: [2] };
    const projection = defaultProjection(problem);
    const [stage, [data]] = await withRandomWeights(projection, problem, 1);
    const start = projection.parameters.map(({ shape, initialize }) => ({
      shape,
      values: initialize(),
    }));
    const { angles, radii, firstRadius, radiusStep } = projection.grid;
    const weight = angularWeight(n);
    const expected = new Float64Array(angles * radii * 2);
    for (let node = 0; node < angles * radii; node++) {
      const theta = (2 * Math.PI * Math.floor(node / radii)) / angles;
      const along = (j) =>
        omega *
        (firstRadius + (node % radii) * radiusStep) *
        Math.cos((2 * Math.PI * j) / n - theta);
      for (let pair = 0; pair < n * n; pair++) {
        const [s, r] = [Math.floor(pair / n), pair % n];
        const [phase, scale] = [along(r) - along(s), (omega * weight[(r - s + n) % n]) / n ** 2];
        const [re, im] = [data.values[pair], data.values[n * n + pair]];
        expected[2 * node] += scale * (re * Math.cos(phase) - im * Math.sin(phase));
        expected[2 * node + 1] += scale * (re * Math.sin(phase) + im * Math.cos(phase));
      }
    }
    // Modes past the twelfth are dropped.
    assertClose(await evaluate(stage, [data, ...start]), expected, 2e-3);
  });

  for (const [name, makeProjection] of Object.entries({
    default: defaultProjection,
    paper: presetProjection,
  })) {
    const problem = { angles: 10, frequencies: [0.3, 1.2] };

    it(`${name}: turns with the data, for random weights`, async () => {
      const projection = makeProjection(problem);
      const [stage, inputs] = await withRandomWeights(projection, problem, 1);
      const [n, shift] = [problem.angles, 3];
      const back = (j) => (j - shift + n) % n;
      const { shape, values } = inputs[0];
      const turned = values.map(
        (_, i) => values[i - (i % n ** 2) + back(Math.floor(i / n) % n) * n + back(i % n)],
      );
      const output = await evaluate(stage, inputs);
      const expected = output.map((_, i) => output.at(i - (shift * output.length) / n));
      assertClose(await evaluate(stage, inputs.with(0, { shape, values: turned })), expected, 1e-5);
    });

    it(`${name}: has right gradients`, async () => {
      const [stage, inputs] = await withRandomWeights(makeProjection(problem), problem, 2);
      await assertGradients(stage, inputs, { fixed: 1, step: 0.1, tolerance: 1e-3 });
    });
  }
});

describe('polar to Cartesian', () => {
  for (const [grid, wavenumber] of [
    [unaliasedGrid({ angles: 24, frequencies: [3] }), 2 * Math.PI * 5],
    [paperGrid(24), 3],
  ]) {
    it(`${grid.interpolation}: resamples a plane wave, and leaves the corners zero`, async () => {
      const size = 21;
      const wave = (x, y) => Math.cos(wavenumber * (0.6 * x + 0.8 * y) + 1);
      const values = Float32Array.from({ length: grid.angles * grid.radii }, (_, node) => {
        const theta = (2 * Math.PI * Math.floor(node / grid.radii)) / grid.angles;
        const rho = grid.firstRadius + (node % grid.radii) * grid.radiusStep;
        return wave(rho * Math.cos(theta), rho * Math.sin(theta));
      });
      const expected = Float32Array.from({ length: size * size }, (_, pixel) => {
        const [x, y] = [pixel % size, Math.floor(pixel / size)].map((i) => i / (size - 1) - 0.5);
        return Math.hypot(x, y) > 0.5 ? 0 : wave(x, y);
      });
      const resample = await createPolarToCartesian(grid, size, 1);
      const image = await evaluate(
        ([polar]) => resample(polar),
        [{ shape: [1, grid.angles, grid.radii, 1], values }],
      );
      assertClose(image, expected, 0.01);
      assert.equal(image[0], 0);
    });

    it(`${grid.interpolation}: has right gradients`, async () => {
      const resample = await createPolarToCartesian(grid, 12, 6);
      const inputs = [randomInput([2, grid.angles, grid.radii, 6], 1)];
      await assertGradients(([polar]) => resample(polar), inputs, { step: 1, tolerance: 1e-4 });
    });
  }
});
