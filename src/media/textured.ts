// Media with detail at every scale, as scans of tissue have. A body is painted in coats, with shades from 0 to 1.
import { logUniform, type Random } from '../core/random.js';
import { largestMagnitude } from '../numerics/vectors.js';
import { type Field, fractalField } from './fractal.js';
import { type Family, nodePosition, pointInDisc, smoothStep, SUPPORT_RADIUS } from './grid.js';
import { randomPeak, scaleWithinLimits } from './strength.js';

/** Lengths are in sides of the domain. The finest detail is about a node at size 80. */
const FINEST = 0.01;
const PATH_LIMIT = 0.12;

interface Canvas {
  shades: Float32Array;
  size: number;
  /** The width of every outline's transition. */
  edge: number;
}
type Coat = (canvas: Canvas, random: Random) => void;

/** Gives each node within `reach` of a centre, along both axes, a new shade. */
function repaint(
  { shades, size }: Canvas,
  shadeAt: (x: number, y: number, shade: number) => number,
  centre = [0, 0],
  reach = 0.5,
): void {
  const [[left, right], [bottom, top]] = centre.map((place) => [
    Math.max(0, Math.ceil((place - reach + 0.5) * (size - 1))),
    Math.min(size - 1, Math.floor((place + reach + 0.5) * (size - 1))),
  ]);
  for (let row = bottom; row <= top; row++) {
    for (let column = left, node = row * size + left; column <= right; column++, node++)
      shades[node] = shadeAt(nodePosition(column, size), nodePosition(row, size), shades[node]);
  }
}

/** `depth` is the distance inside an outline, over the width of its edge. */
const covered = (shade: number, paint: number, depth: number): number =>
  shade + (paint - shade) * smoothStep(0.5 + depth);

/** The dead-leaves model: shaded ellipses hide one another, and each octave of sizes covers the same area. */
const leaves: Coat = (canvas, random) => {
  const [least, most] = [logUniform(FINEST, 0.04, random), 0.3];
  const meanArea = (2 * Math.PI * Math.log(most / least)) / (least ** -2 - most ** -2);
  const spread = random.uniform(0.3, 1);
  const count = Math.ceil(logUniform(0.3, 3, random) / meanArea);
  for (let leaf = 0; leaf < count; leaf++) {
    const radius = (least ** -2 - random.uniform() * (least ** -2 - most ** -2)) ** -0.5;
    const centre = pointInDisc(0.5, random);
    const [angle, aspect] = [random.uniform(0, 2 * Math.PI), logUniform(0.25, 1, random)];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [level, slope] = [0.5, 0.2 / radius].map((most) => spread * random.uniform(-most, most));
    const shadeAt = (x: number, y: number, shade: number): number => {
      const along = cos * (x - centre[0]) + sin * (y - centre[1]);
      const across = (cos * (y - centre[1]) - sin * (x - centre[0])) / aspect;
      const depth = Math.sqrt(aspect) * (radius - Math.sqrt(along ** 2 + across ** 2));
      return covered(shade, 0.5 + level + slope * along, depth / canvas.edge);
    };
    repaint(canvas, shadeAt, centre, radius + canvas.edge);
  }
};

/** A field for outlines, and about how fast it changes along a line. */
function windingField(random: Random): [Field, slope: number] {
  const coarsest = logUniform(3, 16, random);
  const spectrum = { coarsest, finest: 0.5 / FINEST, roughness: random.uniform(0.25, 0.6) };
  return [fractalField(spectrum, random), 2 * coarsest];
}

/** Tissues with folded borders: what lies above each of a few levels of one field. */
const regions: Coat = (canvas, random) => {
  const [field, slope] = windingField(random);
  const tissues = Array.from({ length: random.integer(1, 3) }, () => ({
    level: random.uniform(-0.8, 1.4),
    paint: random.uniform(),
  })).sort((a, b) => a.level - b.level);
  repaint(canvas, (x, y, shade) => {
    const height = field(x, y);
    for (const { level, paint } of tissues)
      shade = covered(shade, paint, (height - level) / slope / canvas.edge);
    return shade;
  });
};

/** Thin layers along the contours of a field, like membranes and vessels. */
const membranes: Coat = (canvas, random) => {
  const [field, slope] = windingField(random);
  const [level, paint] = [random.uniform(-1.2, 1.2), random.uniform()];
  const halfWidth = logUniform(FINEST / 3, FINEST, random);
  repaint(canvas, (x, y, shade) =>
    covered(shade, paint, (halfWidth - Math.abs(field(x, y) - level) / slope) / canvas.edge),
  );
};

/** A fractal field over everything, from a faint grain to clouds. */
const grain: Coat = (canvas, random) => {
  const spectrum = { coarsest: 2, finest: 1 / FINEST, roughness: random.uniform(0.45, 1) };
  const [field, strength] = [fractalField(spectrum, random), logUniform(0.02, 0.25, random)];
  repaint(canvas, (x, y, shade) => Math.abs(shade + strength * field(x, y)));
};

/** Cuts out an uneven oval within the support, under up to three layers like skin and bone. */
function cutBody(canvas: Canvas, offset: number, random: Random): void {
  const { edge } = canvas;
  const radius = SUPPORT_RADIUS - edge - 0.25 * random.uniform() ** 2;
  const centre = pointInDisc(SUPPORT_RADIUS - edge - radius, random);
  const [angle, aspect] = [random.uniform(0, Math.PI), 1 - 0.4 * random.uniform() ** 2];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const dents = fractalField({ coarsest: 2, finest: 16, roughness: 0.4 }, random);
  const unevenness = 0.03 * random.uniform() ** 2;
  let bottom = 0;
  const layers = Array.from({ length: random.integer(0, 3) }, () => ({
    bottom: (bottom += logUniform(FINEST, 0.04, random)),
    paint: random.uniform(),
  })).reverse();
  repaint(canvas, (x, y, shade) => {
    const along = cos * (x - centre[0]) + sin * (y - centre[1]);
    const across = (cos * (y - centre[1]) - sin * (x - centre[0])) / aspect;
    const dent = dents(x, y);
    const depth = radius - Math.sqrt(along ** 2 + across ** 2) - unevenness * Math.abs(1 + dent);
    for (const layer of layers)
      shade = covered(shade, layer.paint, (layer.bottom * (1 + 0.2 * dent) - depth) / edge);
    return covered(0, shade - offset, depth / edge);
  });
}

export const drawTextured: Family = (size, random) => {
  const shades = new Float32Array(size * size).fill(random.uniform(0.2, 0.7));
  const canvas = { shades, size, edge: logUniform(0.005, 0.03, random) };
  const coats = random.shuffle([leaves, leaves, regions, regions, membranes]);
  for (const coat of [...coats.slice(0, random.integer(1, 3)), grain]) coat(canvas, random);
  // Tissue in water may be slower than it, faster, or both.
  cutBody(canvas, random.uniform() < 0.2 ? random.uniform() : 0, random);
  scaleWithinLimits(shades, size, randomPeak(random) / largestMagnitude(shades), PATH_LIMIT);
  return shades;
};
