import type { Random } from '../core/random.js';
import {
  gaussianBlur,
  multiplyRadially,
  scalePixels,
  scaleToPeak,
  smoothWindow,
  type Family,
} from './grid.js';

/** Lengths are on the phantom's square [−1, 1]². */
type Ellipse = [value: number, a: number, b: number, x: number, y: number, degrees: number];

/** The skull, the brain and the two ventricles, each of which replaces what lies under it. */
const REGIONS: Ellipse[] = [
  [1, 0.69, 0.92, 0, 0, 0],
  [0.2, 0.6624, 0.874, 0, -0.0184, 0],
  [0, 0.11, 0.31, 0.22, 0, -18],
  [0, 0.16, 0.41, -0.22, 0, 18],
];

/** These add to what lies under them. */
const FEATURES: Ellipse[] = [
  [0.1, 0.21, 0.25, 0, 0.35, 0],
  [0.1, 0.046, 0.046, 0, 0.1, 0],
  [0.1, 0.046, 0.046, 0, -0.1, 0],
  [0.1, 0.046, 0.023, -0.08, -0.605, 0],
  [0.1, 0.023, 0.023, 0, -0.606, 0],
  [0.1, 0.023, 0.046, 0.06, -0.605, 0],
];

/** One scale, tilt and shift for the whole head, and a new value for each ellipse. */
function randomPose(random: Random): (ellipse: Ellipse) => Ellipse {
  const scale = random.uniform(7 / 9, 1);
  const tilt = random.uniform(-45, 45);
  const [shiftX, shiftY] = [random.uniform(0, 0.2), random.uniform(0, 0.2)];
  return ([value, a, b, x, y, degrees]) => [
    Math.min(1, value * random.uniform(0.9, 1.1)),
    scale * a,
    scale * b,
    scale * x + shiftX,
    scale * y + shiftY,
    degrees + tilt,
  ];
}

function paint(image: Float32Array, size: number, ellipse: Ellipse, adds: boolean): void {
  const [value, a, b, centreX, centreY, degrees] = ellipse;
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const margin = Math.round(scalePixels(5, size));
  const inner = size - 2 * margin;
  const step = 2 / (inner - 1);
  for (let row = 0; row < inner; row++) {
    const dy = 1 - row * step - centreY;
    if (Math.abs(dy) > Math.max(a, b)) continue;
    for (let column = 0; column < inner; column++) {
      const dx = column * step - 1 - centreX;
      if (((dx * cos + dy * sin) / a) ** 2 + ((dy * cos - dx * sin) / b) ** 2 > 1) continue;
      const node = (margin + row) * size + margin + column;
      image[node] = adds ? image[node] + value : value;
    }
  }
}

export const drawSheppLogan: Family = (size, random) => {
  const pose = randomPose(random);
  const sharp = new Float32Array(size * size);
  for (const region of REGIONS) paint(sharp, size, pose(region), false);
  const kept = random.shuffle([...FEATURES]).slice(random.integer(0, 5));
  for (const feature of kept) paint(sharp, size, pose(feature), true);
  const image = gaussianBlur(sharp, size, scalePixels(0.883, size));
  scaleToPeak(image, 1);
  multiplyRadially(image, size, smoothWindow);
  return image;
};
