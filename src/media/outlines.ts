// Random shapes as signed distances, negative inside. Each is centred on 0 and fits in `radius`.
import type { Random } from '../core/random.js';
import type { Point } from '../core/types.js';
import { pointInDisc } from './grid.js';

export type Outline = (x: number, y: number) => number;
type OutlineMaker = (radius: number, random: Random) => Outline;

/** Half the narrowest stroke or wall: one pixel at size 80. */
const THINNEST = 0.0125;

const length = (x: number, y: number): number => Math.sqrt(x * x + y * y);

function distanceToPath(x: number, y: number, path: Point[]): number {
  let nearest = Infinity;
  for (let i = 1; i < path.length; i++) {
    const dx = x - path[i - 1][0];
    const dy = y - path[i - 1][1];
    const ex = path[i][0] - path[i - 1][0];
    const ey = path[i][1] - path[i - 1][1];
    const along = Math.max(0, Math.min(1, (dx * ex + dy * ey) / (ex * ex + ey * ey)));
    nearest = Math.min(nearest, (dx - along * ex) ** 2 + (dy - along * ey) ** 2);
  }
  return Math.sqrt(nearest);
}

/** `path` is closed. */
function encloses(x: number, y: number, path: Point[]): boolean {
  let inside = false;
  for (let i = 1; i < path.length; i++) {
    const from = path[i - 1];
    const to = path[i];
    if (from[1] > y === to[1] > y) continue;
    if (x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1])) inside = !inside;
  }
  return inside;
}

const disc: OutlineMaker = (radius) => (x, y) => length(x, y) - radius;

const ellipse: OutlineMaker = (radius, random) => {
  const minor = Math.max(THINNEST, radius * random.uniform(0.3, 1));
  return (x, y) => {
    // The level set over its gradient: exact on the outline, which is where it matters.
    const level = length(x / radius, y / minor);
    return level === 0 ? -minor : (level * (level - 1)) / length(x / radius ** 2, y / minor ** 2);
  };
};

const ring: OutlineMaker = (radius, random) => {
  const outer = (random.uniform() < 0.5 ? disc : ellipse)(radius, random);
  const halfWall = Math.max(THINNEST, radius * random.uniform(0.05, 0.25));
  return (x, y) => Math.abs(outer(x, y) + halfWall) - halfWall;
};

const polygon: OutlineMaker = (radius, random) => {
  const count = random.integer(3, 7);
  const corners = Array.from({ length: count }, (_, i): Point => {
    const angle = (2 * Math.PI * (i + random.uniform(-0.25, 0.25))) / count;
    const distance = radius * random.uniform(0.55, 1);
    return [distance * Math.cos(angle), distance * Math.sin(angle)];
  });
  const path = [...corners, corners[0]];
  return (x, y) => (encloses(x, y, path) ? -1 : 1) * distanceToPath(x, y, path);
};

const bar: OutlineMaker = (radius, random) => {
  const halfWidth = Math.max(THINNEST, radius * 0.7 * random.uniform() ** 2);
  const halfLength = Math.sqrt(radius ** 2 - halfWidth ** 2);
  return (x, y) => Math.max(Math.abs(x) - halfLength, Math.abs(y) - halfWidth);
};

/** A round brush along a cubic Bézier curve, as a hand would draw. */
const stroke: OutlineMaker = (radius, random) => {
  const brush = Math.min(radius / 2, random.uniform(THINNEST, 0.045));
  const reach = radius - brush;
  const [p, q] = [pointInDisc(reach, random), pointInDisc(reach, random)];
  const turn = random.uniform(-2.4, 2.4);
  const [start, end] = [
    [-reach, 0],
    [reach * Math.cos(turn), reach * Math.sin(turn)],
  ];
  const path = Array.from({ length: 9 }, (_, i): Point => {
    const [t, s] = [i / 8, 1 - i / 8];
    const at = (axis: number): number =>
      s ** 3 * start[axis] + 3 * s * t * (s * p[axis] + t * q[axis]) + t ** 3 * end[axis];
    return [at(0), at(1)];
  });
  return (x, y) => distanceToPath(x, y, path) - brush;
};

const MAKERS = [disc, disc, ellipse, ring, polygon, bar, stroke, stroke];

export function randomOutline(radius: number, random: Random): Outline {
  return MAKERS[random.integer(0, MAKERS.length - 1)](radius, random);
}
