import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createMedium, MEDIA_FAMILIES } from '../../src/media/index.js';
import { assertClose } from '../support/numerics.js';
import { inputError } from '../forward/support.js';

const samples = (family, count, size = 80) =>
  Array.from({ length: count }, (_, index) => createMedium(family, { size, index }).eta);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const peak = (eta) => eta.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);

/** The nodes that hold something, with their positions. */
function support(eta, size = 80) {
  return [...eta.keys()]
    .filter((node) => eta[node] !== 0)
    .map((node) => ({
      value: eta[node],
      x: (node % size) / (size - 1) - 0.5,
      y: Math.floor(node / size) / (size - 1) - 0.5,
    }));
}

describe('media families', () => {
  it('give a finite, non-empty medium that depends on seed and index alone', () => {
    const options = fc.record({
      size: fc.integer({ min: 8, max: 100 }),
      seed: fc.nat(),
      index: fc.nat(),
    });
    const property = fc.property(fc.constantFrom(...MEDIA_FAMILIES), options, (family, chosen) => {
      const { size, eta } = createMedium(family, chosen);
      assert.equal(eta.length, size * chosen.size);
      assert.ok(eta.every(Number.isFinite) && peak(eta) > 0);
      createMedium(family, { ...chosen, index: chosen.index + 1 });
      assert.deepEqual(createMedium(family, chosen).eta, eta);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('give for a seed what the first releases gave', () => {
    // Weighted sums over four samples.
    const released = {
      'shepp-logan': 842.46588,
      smooth: 48.175536,
      'triangles-3': 23.92929,
      'triangles-5': 41.044954,
      'triangles-10': 146.72579,
      triangles: 88.277658,
      squares: 786.82404,
      mixed: 20.110737,
      breast: 23.228307,
      discs: 1360.3439,
    };
    for (const [family, expected] of Object.entries(released)) {
      const terms = [0, 1, 2, 3].flatMap((index) => {
        const { eta } = createMedium(family, { size: 40, seed: 3, index });
        return Array.from(eta, (value, node) => value * (2 + Math.sin(node ** 2)));
      });
      assertClose([sum(terms)], [expected], 1e-7, family);
    }
  });

  it('differ between seeds and between samples', () => {
    for (const family of MEDIA_FAMILIES) {
      const keys = [{}, { seed: 1 }, { index: 1 }];
      const images = keys.map((options) => createMedium(family, options).eta.join());
      assert.equal(new Set(images).size, 3, family);
    }
  });

  for (const [family, size, width] of [
    ['triangles-3', 80, 3],
    ['triangles-5', 80, 5],
    ['triangles-10', 80, 10],
    ['triangles-5', 160, 10],
  ]) {
    it(`${family} at size ${size} has 1 to 10 whole triangles of side ${width}`, () => {
      const mass = (0.2 * width * (width + 1)) / 2;
      const counts = samples(family, 100, size).map((eta) => Number((sum(eta) / mass).toFixed(3)));
      assert.deepEqual(distinct(counts), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    });
  }

  it('draws the same breast at every size, with the speeds of its tissues', () => {
    const [coarse, fine] = [65, 129].map((size) => createMedium('breast', { size, seed: 3 }).eta);
    assert.deepEqual(
      coarse,
      coarse.map((_, i) => fine[2 * (129 * Math.floor(i / 65) + (i % 65))]),
    );
    const speeds = distinct(Array.from(fine, (eta) => Math.round(1500 / Math.sqrt(1 + eta))));
    assert.deepEqual([speeds[0], speeds.at(-1), fine[0]], [1465, 1600, 0]);
    assert.ok([1540, 1575].every((speed) => speeds.includes(speed)));
  });

  it('gives textured media detail at every scale, where other families have little', () => {
    /** The median magnitude of the second differences `step` nodes apart, inside the objects. */
    function roughness(family, step) {
      const bends = samples(family, 12).flatMap((eta) => {
        const top = peak(eta);
        return [...eta.keys()]
          .filter((node) => eta[node - step] && eta[node + step])
          .map((node) => Math.abs(eta[node - step] - 2 * eta[node] + eta[node + step]) / top);
      });
      return Float32Array.from(bends).sort()[bends.length >> 1];
    }
    const [fine, coarse] = [1, 8].map((step) => roughness('textured', step));
    assert.ok(fine > 0.02 && fine < coarse && fine > coarse / 8, `${fine}, ${coarse}`);
    for (const family of ['shepp-logan', 'smooth'])
      assert.ok(roughness(family, 1) < roughness(family, 8) / 8, family);
  });

  it('draws the same textured medium at every size', () => {
    for (let index = 0; index < 6; index++) {
      const [coarse, fine] = [65, 129].map((size) => createMedium('textured', { size, index }).eta);
      const sampled = coarse.map((_, i) => fine[2 * (129 * Math.floor(i / 65) + (i % 65))]);
      // Only the scale differs, since it is set by the peak that the nodes meet.
      const unit = (eta, top = peak(eta)) => eta.map((value) => value / top);
      assertClose(unit(coarse), unit(sampled), 1e-6);
    }
  });

  it('turns triangles four ways', () => {
    const alone = samples('triangles-3', 300)
      .map((eta) => [...eta.keys()].filter((node) => eta[node] !== 0))
      .filter((nodes) => nodes.length === 6);
    const shapes = new Set(alone.map((nodes) => nodes.map((node) => node - nodes[0]).join()));
    assert.deepEqual([...shapes].sort(), [
      '0,1,2,80,81,160',
      '0,1,2,81,82,162',
      '0,79,80,158,159,160',
      '0,80,81,160,161,162',
    ]);
  });

  it('spreads 20 squares evenly over the disc of radius 0.35', () => {
    const media = samples('squares', 100);
    for (const eta of media) assert.ok(Math.abs(sum(eta) - 20 * 100 * 0.2) < 1e-3);
    const nodes = media.flatMap((eta) => support(eta));
    const moment = sum(nodes.map(({ x, y, value }) => value * (x * x + y * y))) / (100 * 400);
    const expected = 0.35 ** 2 / 2 + (10 / 79) ** 2 / 6;
    assert.ok(Math.abs(moment / expected - 1) < 0.04, `${moment} is not near ${expected}`);
  });

  it('scales smooth media to a largest magnitude of 0.2, with both signs', () => {
    for (const eta of samples('smooth', 10)) {
      assert.ok(Math.abs(peak(eta) - 0.2) < 1e-6);
      assert.ok(Math.min(...eta) < 0 && Math.max(...eta) > 0);
    }
  });

  it('shifts phantoms towards +x and, as their y descends with the row, towards −y', () => {
    const media = samples('shepp-logan', 100);
    for (const eta of media) assert.ok(Math.min(...eta) === 0 && peak(eta) > 0.6 && peak(eta) <= 1);
    const nodes = media.flatMap((eta) => support(eta));
    const mean = (axis) => sum(nodes.map((node) => node[axis])) / nodes.length;
    assert.ok(Math.abs(mean('x') - 0.04) < 0.012 && Math.abs(mean('y') + 0.04) < 0.012);
  });

  it('keeps windowed and mixed media inside radius 0.48', () => {
    for (const family of ['smooth', 'shepp-logan', 'mixed', 'textured']) {
      const nodes = samples(family, 30).flatMap((eta) => support(eta));
      assert.ok(nodes.every(({ x, y }) => Math.hypot(x, y) < 0.48));
    }
  });

  it('mixes weak and strong contrasts of both signs', () => {
    const media = samples('mixed', 300);
    const peaks = media.map(peak);
    assert.ok(Math.min(...peaks) < 0.1 && Math.max(...peaks) > 0.9);
    assert.ok(media.every((eta) => eta.every((value) => value > -0.601 && value < 1.001)));
    assert.ok(media.filter((eta) => sum(eta) < 0).length > 30);
  });

  it('names a bad family, size, seed or index', () => {
    assert.throws(() => createMedium('cubes'), { name: 'InputError', message: /shepp-logan/ });
    for (const option of ['size', 'seed', 'index']) {
      assert.throws(() => createMedium('smooth', { [option]: -1 }), { details: { option } });
    }
  });
});

describe('ranges', () => {
  const range = (min, max) =>
    fc
      .tuple(fc.double({ min, max, noNaN: true }), fc.double({ min, max, noNaN: true }))
      .map(distinct)
      .filter((ends) => ends.length === 2);
  const assertWithin = (value, [low, high]) =>
    assert.ok(value > low - 1e-6 && value < high + 1e-6, `${value}`);

  it("hold each family's peak of contrast and of absorption", () => {
    const options = fc.record({
      seed: fc.nat(),
      contrastRange: range(0.01, 0.9),
      absorptionRange: range(0, 2),
    });
    const property = fc.property(fc.constantFrom(...MEDIA_FAMILIES), options, (family, chosen) => {
      const { eta, etaImag } = createMedium(family, { size: 40, ...chosen });
      assertWithin(peak(eta), chosen.contrastRange);
      assertWithin(peak(etaImag), chosen.absorptionRange);
      assert.ok(etaImag.every((value) => value >= 0));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('give each disc a contrast of its own, inside the ring', () => {
    const media = samples('discs', 30).map((eta) => support(eta));
    assert.ok(media.flat().every(({ x, y }) => Math.hypot(x, y) < 0.47));
    const plateaus = (nodes) =>
      distinct(nodes.map(({ value }) => value)).filter(
        (level) => nodes.filter(({ value }) => value === level).length > 20,
      ).length;
    assert.deepEqual(distinct(media.map(plateaus)), [1, 2, 3, 4]);
  });

  it('are refused when reversed, or when the index would vanish', () => {
    assert.throws(
      () => createMedium('discs', { contrastRange: [2, 1] }),
      inputError('bad-option', { option: 'contrastRange' }),
    );
    assert.throws(
      () => createMedium('discs', { contrastRange: [-1, 1] }),
      inputError('bad-option', /-0\.95/),
    );
  });
});
