// Seeded families of random media.
import { checkChoice, checkInteger } from '../core/checks.js';
import { DEFAULT_SIZE } from '../core/geometry.js';
import { createRandom } from '../core/random.js';
import type { Medium } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { drawSquares, trianglesOf } from './blocks.js';
import { drawBreast } from './breast.js';
import { drawDiscs } from './discs.js';
import type { Family } from './grid.js';
import { drawMixed } from './mixed.js';
import { cellAverages, fineSize } from './off-grid.js';
import { checkRanges, type Ranges, withinRanges } from './ranges.js';
import { drawSheppLogan } from './shepp-logan.js';
import { drawSmooth } from './smooth.js';
import { drawTextured } from './textured.js';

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
  'textured',
] as const;

export type MediaFamily = (typeof MEDIA_FAMILIES)[number];

export interface FamilyOptions extends Ranges {
  /** The objects lie anywhere between the nodes, and η is each cell's average. */
  offGrid?: boolean;
}

export const FAMILY_OPTIONS = { contrastRange: 1, absorptionRange: 1, offGrid: 1 };

export interface MediumOptions extends FamilyOptions {
  /** Nodes a side; 80 by default. */
  size?: number;
  seed?: number;
  /** Which sample of the seed's endless sequence. */
  index?: number;
}

const MIN_SIZE = 8;
const MAX_SIZE = 4096;
const MAX_SIZE_OFF_GRID = 1024;

/** `mixed` draws from these by their place, so adding one would change its samples. */
const PLAIN_FAMILIES = {
  'shepp-logan': drawSheppLogan,
  smooth: drawSmooth,
  'triangles-3': trianglesOf([3]),
  'triangles-5': trianglesOf([5]),
  'triangles-10': trianglesOf([10]),
  triangles: trianglesOf([3, 5, 10]),
  squares: drawSquares,
} satisfies Record<string, Family>;

const FAMILIES: Record<Exclude<MediaFamily, 'discs'>, Family> = {
  ...PLAIN_FAMILIES,
  mixed: (...args) => drawMixed(Object.values(PLAIN_FAMILIES), ...args),
  breast: drawBreast,
  textured: drawTextured,
};

/** A sample on `size` nodes a side. The options have been checked. */
export function drawMedium(family: MediaFamily, size: number, options: MediumOptions): Medium {
  const random = createRandom('medium', family, options.seed ?? 0, options.index ?? 0);
  if (family === 'discs') return { size, ...drawDiscs(size, random, options) };
  const image = FAMILIES[family](size, random, options.offGrid);
  return { size, ...withinRanges(image, options, random) };
}

export function checkMediumOptions(family: MediaFamily, options: MediumOptions): void {
  const { size = DEFAULT_SIZE, seed = 0, index = 0, offGrid } = options;
  checkChoice('media family', family, MEDIA_FAMILIES);
  checkInteger('size', size, MIN_SIZE, offGrid ? MAX_SIZE_OFF_GRID : MAX_SIZE);
  checkInteger('seed', seed, 0);
  checkInteger('index', index, 0);
  checkRanges(options);
}

/** Sample `index` of a family. It depends on the arguments alone. */
export function createMedium(family: MediaFamily, options: MediumOptions = {}): Medium {
  refuseUnknownOptions(options, { ...FAMILY_OPTIONS, size: 1, seed: 1, index: 1 });
  checkMediumOptions(family, options);
  const { size = DEFAULT_SIZE } = options;
  return options.offGrid
    ? cellAverages(drawMedium(family, fineSize(size), options), size)
    : drawMedium(family, size, options);
}
