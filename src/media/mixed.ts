// The wide mix on which a model for unknown objects is trained.
import { logUniform, type Random } from '../core/random.js';
import { largestMagnitude } from '../numerics/vectors.js';
import {
  multiplyRadially,
  nodePosition,
  pointInDisc,
  smoothStep,
  SUPPORT_RADIUS,
  type Family,
} from './grid.js';
import { randomOutline } from './outlines.js';
import { randomPeak, scaleWithinLimits } from './strength.js';

const BORROWED_SHARE = 0.6;

/** Borrowed samples get more, because the phantoms and squares reach about that much as they are. */
const PATH_LIMITS = { drawn: 0.075, borrowed: 0.12 };

/** The share of a node, from 0 to 1, that an object centred on 0 covers. */
type Coverage = (x: number, y: number) => number;

function randomCoverage(radius: number, edge: number, random: Random): Coverage {
  if (random.uniform() < 0.12) {
    const stretch = random.uniform(1, 2);
    return (x, y) => Math.max(0, 1 - (x ** 2 + (stretch * y) ** 2) / radius ** 2) ** 2;
  }
  const outline = randomOutline(radius, random);
  return (x, y) => smoothStep(0.5 - outline(x, y) / edge);
}

interface Brush {
  value: number;
  /** Width of the transition at the outline. */
  edge: number;
  /** Whether the object hides what lies under it, or adds to it. */
  covers: boolean;
}

export function paintObject(
  image: Float32Array,
  size: number,
  radius: number,
  brush: Brush,
  random: Random,
): void {
  const reach = radius + brush.edge / 2;
  const [centreX, centreY] = pointInDisc(Math.max(0, SUPPORT_RADIUS - 0.02 - reach), random);
  const angle = random.uniform(0, 2 * Math.PI);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const coverage = randomCoverage(radius, brush.edge, random);
  for (let y = 0; y < size; y++) {
    const dy = nodePosition(y, size) - centreY;
    if (Math.abs(dy) > reach) continue;
    for (let x = 0; x < size; x++) {
      const dx = nodePosition(x, size) - centreX;
      if (dx * dx + dy * dy > reach * reach) continue;
      const node = y * size + x;
      const share = coverage(dx * cos + dy * sin, dy * cos - dx * sin);
      image[node] += share * (brush.covers ? brush.value - image[node] : brush.value);
    }
  }
}

export function drawObjects(size: number, random: Random): Float32Array {
  const image = new Float32Array(size * size);
  const pixel = 1 / (size - 1);
  const negativeShare = [0, 0, 0.35, 0.35, 1][random.integer(0, 4)];
  const covers = random.uniform() < 0.6;
  const count = random.integer(1, 7);
  // The first is large, so that the others often lie inside it as inclusions.
  const radii = Array.from({ length: count }, (_, i) =>
    i === 0 ? random.uniform(Math.max(0.06, 2 * pixel), 0.4) : logUniform(0.03, 0.28, random),
  );
  for (const radius of radii) {
    const sign = random.uniform() < negativeShare ? -1 : 1;
    const value = sign * random.uniform(0.3, 1) * Math.min(1, Math.sqrt(0.12 / radius));
    const edge = random.uniform() < 0.7 ? 1.5 * pixel : random.uniform(0.025, 0.07);
    paintObject(image, size, radius, { value, edge, covers }, random);
  }
  return image;
}

export function drawMixed(
  families: Family[],
  ...[size, random, offGrid]: Parameters<Family>
): Float32Array {
  const borrowed = random.uniform() < BORROWED_SHARE;
  const draw: Family = borrowed ? families[random.integer(0, families.length - 1)] : drawObjects;
  const image = draw(size, random, offGrid);
  multiplyRadially(image, size, (radiusSquared) => (radiusSquared < SUPPORT_RADIUS ** 2 ? 1 : 0));
  const peak = largestMagnitude(image);
  // Half of the borrowed samples stay near their family's own contrast.
  const target =
    borrowed && random.uniform() < 0.5 ? peak * random.uniform(0.8, 1.2) : randomPeak(random);
  const sign = borrowed && random.uniform() < 0.12 ? -1 : 1;
  scaleWithinLimits(
    image,
    size,
    (sign * target) / peak,
    PATH_LIMITS[borrowed ? 'borrowed' : 'drawn'],
  );
  return image;
}
