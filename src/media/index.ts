// Seeded families of random media. docs/media.md defines each.
import { checkChoice, checkInteger } from '../core/checks.js';
import { DEFAULT_SIZE } from '../core/geometry.js';
import { createRandom } from '../core/random.js';
import type { Medium } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import { drawSquares, drawTriangles } from './blocks.js';
import { drawBreast } from './breast.js';
import { drawDiscs } from './discs.js';
import type { Family } from './grid.js';
import { drawMixed } from './mixed.js';
import { checkRanges, type Ranges, withinRanges } from './ranges.js';
import { drawSheppLogan } from './shepp-logan.js';
import { drawSmooth } from './smooth.js';

export const MEDIA_FAMILIES = [
  'shepp-logan',
  'smooth',
  'triangles-3',
  'triangles-5',
  'triangles-10',
  'triangles',
  'squares',
  'mixed',
  'breast',
  'discs',
] as const;

export type MediaFamily = (typeof MEDIA_FAMILIES)[number];

export interface MediumOptions extends Ranges {
  /** Nodes a side; 80 by default. */
  size?: number;
  seed?: number;
  /** Which sample of the seed's endless sequence. */
  index?: number;
}

const MIN_SIZE = 8;
const MAX_SIZE = 4096;

/** `mixed` draws from these by their place, so adding one would change its samples. */
const PLAIN_FAMILIES = {
  'shepp-logan': drawSheppLogan,
  smooth: drawSmooth,
  'triangles-3': (size, random) => drawTriangles(size, random, [3]),
  'triangles-5': (size, random) => drawTriangles(size, random, [5]),
  'triangles-10': (size, random) => drawTriangles(size, random, [10]),
  triangles: (size, random) => drawTriangles(size, random, [3, 5, 10]),
  squares: drawSquares,
} satisfies Record<string, Family>;

const FAMILIES: Record<Exclude<MediaFamily, 'discs'>, Family> = {
  ...PLAIN_FAMILIES,
  mixed: (size, random) => drawMixed(size, random, Object.values(PLAIN_FAMILIES)),
  breast: drawBreast,
};

/** Sample `index` of a family. It depends on the arguments alone. */
export function createMedium(family: MediaFamily, options: MediumOptions = {}): Medium {
  warnOfUnknown(options, { size: 1, seed: 1, index: 1, contrastRange: 1, absorptionRange: 1 });
  const { size = DEFAULT_SIZE, seed = 0, index = 0 } = options;
  checkChoice('media family', family, MEDIA_FAMILIES);
  checkInteger('size', size, MIN_SIZE, MAX_SIZE);
  checkInteger('seed', seed, 0);
  checkInteger('index', index, 0);
  checkRanges(options);
  const random = createRandom('medium', family, seed, index);
  if (family === 'discs') return { size, ...drawDiscs(size, random, options) };
  return { size, ...withinRanges(FAMILIES[family](size, random), options, random) };
}
