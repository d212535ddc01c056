import assert from 'node:assert/strict';
import { decode } from 'fast-png';
import { plotMedia } from '../../src/plot/index.js';
import { Raster } from '../../src/plot/raster.js';
import { colourScaleFor, ticksFor } from '../../src/plot/scales.js';
import { drawText } from '../../src/plot/text.js';

const VIRIDIS_ENDS = { low: [68, 1, 84], high: [253, 231, 37] };

/** One bright node at the lowest x and the highest y. */
const corner = (peak = 1, rest = {}) => ({ size: 2, eta: Float32Array.of(0, 0, peak, 0), ...rest });

/** The mean position of the pixels that `matches` accepts, and their number. */
function locate(png, matches) {
  const { width, data } = decode(png);
  const found = { count: 0, x: 0, y: 0 };
  for (let i = 0; i < data.length; i += 3) {
    if (!matches(data[i], data[i + 1], data[i + 2])) continue;
    found.count++;
    found.x += (((i / 3) % width) - found.x) / found.count;
    found.y += (Math.floor(i / 3 / width) - found.y) / found.count;
  }
  return found;
}

const is =
  ([red, green, blue]) =>
  (r, g, b) =>
    r === red && g === green && b === blue;
const plotOne = (medium, options) => plotMedia([{ title: 'A', medium }], options);

describe('pictures', () => {
  it('show x to the right and y upwards', () => {
    const png = plotOne(corner());
    const [bright, dark] = [locate(png, is(VIRIDIS_ENDS.high)), locate(png, is(VIRIDIS_ENDS.low))];
    assert.ok(Math.abs(dark.count / bright.count - 3) < 0.01);
    assert.ok(bright.x < dark.x - 100 && bright.y < dark.y - 100);
  });

  it('share a colour scale between panels of the same label only', () => {
    const brightArea = (label) => {
      const panels = [
        { title: 'A', medium: corner(1) },
        { title: 'B', medium: corner(0.5), label },
      ];
      return locate(plotMedia(panels), is(VIRIDIS_ENDS.high)).count;
    };
    assert.ok(Math.abs(brightArea('other') / brightArea(undefined) - 2) < 0.01);
  });

  it('add a panel for absorption, and wrap long rows', () => {
    const single = decode(plotOne(corner()));
    const absorbing = corner(1, { etaImag: Float32Array.of(1, 0, 0, 0) });
    assert.equal(decode(plotOne(absorbing)).width, 2 * single.width);
    assert.equal(decode(plotOne(absorbing, { columns: 1 })).height, 2 * single.height);
  });

  it('mark a physical domain in millimetres', () => {
    const [metres, plain] = [{ side: 0.15, unit: 'm' }, { side: 150 }].map((domain) =>
      decode(plotOne(corner(1, { domain }))),
    );
    // The same ticks: only the axes' names, at the left and bottom edges, differ.
    const differing = [...metres.data.keys()].filter((i) => metres.data[i] !== plain.data[i]);
    const atEdge = (pixel) =>
      pixel % metres.width < 40 || pixel / metres.width > metres.height - 45;
    assert.ok(differing.length > 0 && differing.every((i) => atEdge(Math.floor(i / 3))));
  });

  it('centre the colours on zero when both signs matter, and survive a flat medium', () => {
    const rangeOf = (...values) => colourScaleFor([Float32Array.from(values)]).range;
    assert.deepEqual(rangeOf(-1, 2), [-2, 2]);
    assert.deepEqual(rangeOf(-0.25, 2), [-0.25, 2]);
    assert.deepEqual(rangeOf(0, 0), [0, 1]);
  });

  it('put ticks at round values', () => {
    const labels = (low, high) => ticksFor([low, high]).map(({ label }) => label);
    assert.deepEqual(labels(-0.5, 0.5), ['−0.4', '−0.2', '0', '0.2', '0.4']);
    assert.equal(labels(0, Math.fround(0.7)).at(-1), '0.7');
    assert.deepEqual(labels(1480, 1520), ['1480', '1490', '1500', '1510', '1520']);
    assert.equal(labels(0, 5e-8)[1], '1e−8');
  });

  it('fill polygons by their exact area, leaving holes', () => {
    const raster = new Raster(20, 20);
    raster.fillPolygons(
      [
        [1.3, 1, 17.3, 1, 1.3, 17],
        [3, 3, 3, 7, 7, 7, 7, 3],
      ],
      [0, 0, 0],
    );
    const ink = decode(raster.toPng()).data.reduce((sum, value) => sum + (255 - value) / 765, 0);
    assert.ok(Math.abs(ink - (128 - 16)) < 0.2, `${ink}`);
  });

  it('keep any text inside its width', () => {
    const raster = new Raster(400, 40);
    drawText(raster, 'ηč中\n'.repeat(100), 100, 20, { size: 20, anchor: 0, maxWidth: 200 });
    const { data } = decode(raster.toPng());
    const inked = [...data.keys()].filter((i) => data[i] < 255).map((i) => (i / 3) % 400);
    assert.ok(Math.min(...inked) >= 99 && Math.max(...inked) > 280 && Math.max(...inked) < 302);
  });

  it('refuse NaN and an empty list', () => {
    assert.throws(() => plotOne(corner(NaN)), { code: 'not-finite' });
    assert.throws(() => plotMedia([]), { name: 'InputError', message: /panels/ });
  });
});
