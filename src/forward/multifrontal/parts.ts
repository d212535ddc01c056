// The top of the tree, cut into parts that threads can work on at once.
import type { Arena } from '../../wasm/arena.js';
import type { Front } from './dissection.js';
import { FACTOR } from './factor.js';

/** The smallest box that is worth a task, and the most halvings. */
const PART_NODES = 4500;
const DEEPEST = 6;

export interface Part {
  front: Front;
  /** The kernels' `Factor` record. */
  factor: number;
  x: number;
  y: number;
  /** Its first, among the rows of all nodes. */
  row: number;
  link: number;
}

/** Where solves are cut. It sets the order of their sums, so it must not depend on the threads. */
export const depthFor = ({ width, height }: Front): number =>
  Math.max(0, Math.min(DEEPEST, Math.floor(Math.log2((width * height) / PART_NODES))));

/** [depth, part]. Part i has the children 2i and 2i + 1. `words` are the arena's. */
export function partsOf(root: Front, depth: number, factor: number, words: Uint32Array): Part[][] {
  const levels = [[{ front: root, factor, x: 0, y: 0, row: 0, link: 0 }]];
  while (levels.length <= depth) {
    const children = levels.at(-1)!.flatMap((parent) => {
      let next = parent.row + parent.front.pivots;
      return parent.front.children.map(({ front, x, y, link }, i) => {
        const row = next;
        next += front.width * front.height;
        const factor = words[(parent.factor >>> 2) + FACTOR.children + i];
        return { front, factor, x: parent.x + x, y: parent.y + y, row, link };
      });
    });
    levels.push(children);
  }
  return levels;
}

/** The kernels' `Part` records of one depth. `inSolve` gives the last six words of each. */
export function putParts(
  arena: Arena,
  levels: Part[][],
  depth: number,
  inSolve = (_index: number): number[] => [0, 0, 0, 0, 0, 0],
): number {
  const whole = Number(depth === levels.length - 1);
  const words = levels[depth].flatMap(({ front, factor, x, y, row, link }, i) => [
    ...[front.record, factor, x, y, row, whole, link],
    ...inSolve(i),
  ]);
  return arena.put(Int32Array.from(words));
}
