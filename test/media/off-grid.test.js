import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { generate, planGeneration } from '../../src/jobs/generate.js';
import { createMedium, drawMedium, MEDIA_FAMILIES } from '../../src/media/index.js';
import { bandLimited, cellAverages, fineSize } from '../../src/media/off-grid.js';
import { strict } from '../forward/support.js';
import { collect } from '../support/command.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { inputError } from '../forward/support.js';

const DISC = { centre: [0.071, -0.043], radius: 0.213, eta: 0.3, etaImag: 0.05 };
const offGrid = true;

async function firstSample(options) {
  const [sample] = await collect(generate({ count: 1, offGrid, ...strict, ...options }));
  return sample;
}

/** The mean of the 3 × 3 fine nodes round each node, with zero outside. */
function blockMeans(image, size) {
  const fine = fineSize(size);
  const at = (x, y) => (x < 0 || x >= fine ? 0 : (image[y * fine + x] ?? 0));
  return Float64Array.from({ length: size * size }, (_, node) => {
    const [x, y] = [3 * (node % size), 3 * Math.floor(node / size)];
    let sum = 0;
    for (const dy of [-1, 0, 1]) for (const dx of [-1, 0, 1]) sum += at(x + dx, y + dy);
    return sum / 9;
  });
}

describe('objects off the grid', () => {
  it("have each cell's average as their η, in every family", () => {
    const options = { size: 20, seed: 1, offGrid, absorptionRange: [0.05, 0.1] };
    for (const family of MEDIA_FAMILIES) {
      const object = drawMedium(family, fineSize(20), options);
      const medium = createMedium(family, options);
      for (const part of ['eta', 'etaImag'])
        assertClose(medium[part], blockMeans(object[part], 20), 2e-7, family);
    }
    const { eta } = cellAverages(discMedium(DISC, fineSize(40)), 40);
    // The reference cuts a cell into 64 slices, and is itself no closer.
    assertClose(eta, discMedium(DISC, 40).eta, 3e-4);
  });

  it('cover parts of cells, and keep their area at any size', () => {
    for (const size of [25, 80]) {
      const { eta } = createMedium('squares', { size, offGrid });
      const integral = eta.reduce((sum, value) => sum + value) / (size - 1) ** 2;
      assertClose([integral], [20 * 0.2 * (10 / 79) ** 2], 1e-6);
    }
    const isPartial = (value) => value > 0.01 && value < 0.19;
    assert.ok(createMedium('triangles-5', { offGrid }).eta.some(isPartial));
    assert.ok(!createMedium('triangles-5').eta.some(isPartial));
  });

  // The bound on the data's error, and the error of the data that the cell averages would give.
  for (const [media, bound, ofAverages] of [
    ['smooth', 2e-4, 0.0044],
    ['mixed', 3.5e-4, 0.0027],
    ['triangles-3', 9e-4, 0.05],
    ['shepp-logan', 1.2e-3, 0.01],
  ])
    it(`scatter as on a grid three times finer: ${media}`, async () => {
      const ring = { frequencies: [10], angles: 16, onWarning() {} };
      const { medium, measurement } = await firstSample({ media, ...ring });
      assert.deepEqual(medium, createMedium(media, { offGrid }));
      const { data } = await simulate(drawMedium(media, fineSize(80), { offGrid }), ring);
      assertClose(measurement.data, data, bound);
      const averaged = await simulate(medium, ring);
      assertClose([relativeDistance(averaged.data, data)], [ofAverages], 0.05);
    });

  it('scatter as the series says that a disc does', async () => {
    const sources = { kind: 'plane', count: 8 };
    const receivers = { kind: 'point', count: 8, radius: 1 };
    const acquisition = { frequencies: [5], rig: { sources, receivers }, onWarning() {} };
    const medium = bandLimited(discMedium(DISC, fineSize(40)), 40);
    const { data, rig } = await simulate(medium, acquisition);
    assertClose(data, discSeries(DISC, rig, [5]), 1.2e-3);
  });

  it('may be pictures of any finer size, whose data follow the series too', async () => {
    const rig = {
      sources: { kind: 'plane', count: 8 },
      receivers: { kind: 'point', count: 8, radius: 1 },
    };
    for (const side of [101, 256]) {
      const options = { media: [discMedium(DISC, side)], size: 40, frequencies: [5], rig };
      const [{ medium, measurement }] = await collect(generate({ ...options, ...strict }));
      assertClose(measurement.data, discSeries(DISC, measurement.rig, [5]), 2e-3);
      assertClose(medium.eta, discMedium(DISC, 40).eta, 0.02);
    }
  });

  it('may be coarser pictures, which keep their domain and the background of each map', async () => {
    const slope = (size) =>
      Float32Array.from({ length: size ** 2 }, (_, node) => (0.2 * (node % size)) / (size - 1));
    const domain = { side: 2 };
    const media = [{ size: 5, eta: slope(5), density: new Float32Array(25).fill(1), domain }];
    const [{ medium }] = await collect(generate({ media, size: 12, ...strict }));
    const inside = (image) =>
      image.filter((_, node) => [node % 12, Math.floor(node / 12)].every((i) => i % 11));
    assertClose(inside(medium.eta), inside(slope(12)), 1e-6);
    assert.deepEqual([medium.domain, new Set(medium.density)], [domain, new Set([1])]);
  });

  it('get the warnings of their picture, and none for the ripples of their edges', async () => {
    const discs = { media: 'discs', size: 24, frequencies: [1] };
    await firstSample({ ...discs, contrastRange: [-0.94, -0.94], absorptionRange: [0.5, 0.5] });
    const codes = [];
    await firstSample({ ...discs, frequencies: [6], onWarning: ({ code }) => codes.push(code) });
    assert.deepEqual(codes, ['under-sampled']);
  });

  it('come only from a family, at a size whose finer grid can be drawn', () => {
    const media = [createMedium('smooth', { size: 16 })];
    assert.throws(() => planGeneration({ media, offGrid }), inputError('bad-option', /offGrid/));
    assert.throws(
      () => createMedium('smooth', { size: 1025, offGrid }),
      inputError('bad-option', { option: 'size' }, /1024/),
    );
  });
});
