// Which sizes, levels and ranks make a butterfly, and the shapes of its factors.
import { checkInteger } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import type { FactorShape } from './kernels.js';

/** At level l the matrix is cut into 2^(levels − l) row blocks and 2^l column blocks. */
export interface Tree {
  rows: number;
  columns: number;
  levels: number;
}

const SMALLEST_DEFAULT_LEAF = 4;

function nearestMultiple(size: number, step: number): number {
  return step * Math.max(1, Math.round(size / step));
}

/** The most levels that divide both sizes and leave leaves of a useful size. */
function defaultLevels(sizes: number[]): number {
  const fits = (leaves: number): boolean =>
    sizes.every((size) => size % leaves === 0 && size >= SMALLEST_DEFAULT_LEAF * leaves);
  let levels = 1;
  while (fits(2 ** (levels + 1))) levels++;
  return levels;
}

/** Settles the levels so that each size is a multiple of 2^levels, the first by `leafSize`. */
export function chooseLevels(
  sizes: Record<string, number>,
  { levels, leafSize }: { levels?: number; leafSize?: number },
): number {
  if (levels !== undefined) checkInteger('levels', levels, 1, 20);
  const [[firstName, first]] = Object.entries(sizes);
  if (leafSize !== undefined) {
    checkInteger('leafSize', leafSize, 1);
    levels ??= Math.max(1, Math.round(Math.log2(first / leafSize)));
    const nearest = leafSize * 2 ** levels;
    if (nearest !== first) {
      const usable = defaultLevels([first]);
      const advice =
        first % 2 === 0
          ? ` For ${first}, use levels ${usable} and leafSize ${first / 2 ** usable}.`
          : '';
      throw new InputError(
        'bad-option',
        `${first} ${firstName} cannot be factored with leafSize ${leafSize} and levels ${levels}: the nearest size that can is ${nearest}.${advice}`,
        { option: 'leafSize', nearest },
      );
    }
  }
  levels ??= defaultLevels(Object.values(sizes));
  for (const [name, size] of Object.entries(sizes)) {
    if (size % 2 ** levels === 0) continue;
    const nearest = nearestMultiple(size, 2 ** levels);
    const most = Math.log2(size & -size);
    const advice = most > 0 ? ` For ${size}, levels can be at most ${most}.` : '';
    throw new InputError(
      'bad-shape',
      `${size} ${name} cannot be factored into ${2 ** levels} equal leaves: the nearest size that can is ${nearest}.${advice}`,
      { nearest },
    );
  }
  return levels;
}

/** The rank of each level, 0 to `levels`: no block has more than its shorter side. */
export function levelRanks({ rows, columns, levels }: Tree, rank = Infinity): number[] {
  return Array.from({ length: levels + 1 }, (_, level) =>
    Math.min(rank, rows / 2 ** (levels - level), columns / 2 ** level),
  );
}

export function checkRank(tree: Tree, rank: number): void {
  checkRankAtMost(Math.max(...levelRanks(tree)), rank);
}

export function checkRankAtMost(largest: number, rank: number): void {
  if (Number.isInteger(rank) && rank >= 1 && rank <= largest) return;
  const nearest = Math.min(largest, Math.max(1, Math.round(rank) || 1));
  throw new InputError(
    'bad-option',
    `rank ${rank} cannot be factored, because these blocks have whole ranks from 1 to ${largest}: the nearest rank that can is ${nearest}.`,
    { option: 'rank', nearest },
  );
}

/** The level of the switch M. In the list of factors, M follows at this index plus one. */
export function switchLevel(levels: number): number {
  return Math.ceil(levels / 2);
}

/** U, G…G, M, H*…H*, V*. */
export function factorShapes({ rows, columns, levels }: Tree, ranks: number[]): FactorShape[] {
  const leaves = 2 ** levels;
  const shape = (
    level: number,
    children: number,
    inputs: number,
    outputs: number,
  ): FactorShape => ({
    parents: 2 ** level / children,
    children,
    blocks: leaves / 2 ** level,
    inputs,
    outputs,
  });
  const shapes = ranks.map((rank, level) =>
    level === 0 ? shape(0, 1, rows / leaves, rank) : shape(level, 2, 2 * ranks[level - 1], rank),
  );
  const middle = switchLevel(levels);
  shapes.splice(middle + 1, 0, shape(middle, 1, ranks[middle], ranks[middle]));
  return [...shapes, shape(levels, 1, ranks[levels], columns / leaves)];
}
