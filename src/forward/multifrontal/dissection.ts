// Nested dissection of a square grid with a nine-point stencil. Boxes of one shape and setting share
// one description, so even a large grid needs only a few hundred.
import { roundUp } from '../../core/arrays.js';
import type { Arena } from '../../wasm/arena.js';

/** A box is split until it has no more nodes than this. */
const LEAF_NODES = 16;

/** A box's front: its pivots (a separating line, or all of a leaf), then the nodes around it. */
export interface Front {
  id: number;
  /** The kernels' `Front` record. */
  record: number;
  width: number;
  height: number;
  pivots: number;
  order: number;
  /** [node, x/y] from the box's lower left node, for the pivots and then the border. */
  nodes: number[];
  children: Child[];
}

export interface Child {
  front: Front;
  /** The child's lower left node, from the parent's. */
  x: number;
  y: number;
  /** The kernels' `Link` record. */
  link: number;
}

/** 0 left, 1 right, 2 bottom, 3 top */
type Side = number;

/**
 * `sides` lists those that have a border, in the order of their elimination. That keeps a child's
 * border in its parent's order, so an upper triangle always lands in an upper triangle.
 */
function borderNodes(width: number, height: number, sides: Side[]): number[] {
  const nodes: number[] = [];
  sides.forEach((side, rank) => {
    const upright = side < 2;
    // A corner belongs to the longer line, which is eliminated later.
    const corner = (other: Side): number => Number(sides.slice(0, rank).includes(other));
    const across = [-1, width, -1, height][side];
    const end = upright ? height + corner(3) : width + corner(1);
    for (let along = 0 - corner(upright ? 2 : 0); along < end; along++) {
      nodes.push(upright ? across : along, upright ? along : across);
    }
  });
  return nodes;
}

function linkRecord(arena: Arena, places: Int32Array): number {
  const runEnds = new Int32Array(places.length);
  for (let i = places.length - 1; i >= 0; i--) {
    runEnds[i] = i + 1 < places.length && places[i + 1] === places[i] + 1 ? runEnds[i + 1] : i + 1;
  }
  return arena.put(Int32Array.of(arena.put(places), arena.put(runEnds)));
}

/** One order of elimination for a grid. */
export interface Tree {
  root: Front;
  /** i32 [y, x] on the domain: each node's row in a sweep that keeps them all. */
  rowOfNode: number;
  /** The most that the boxes on one path from the root hold together. */
  deepest: { pivots: number; tableEntries: number };
}

/** Writes the kernels' records for side × side nodes. Boxes are cut `shift` nodes before their middle, if they are long enough. */
export function createTree(arena: Arena, side: number, layers: number, shift: number): Tree {
  const root = dissect(arena, side, (length) => (length >> 1) - Math.min(shift, length >> 3));
  return {
    root,
    rowOfNode: arena.put(pivotOrder(root, layers)),
    deepest: {
      pivots: deepestPath(root, (front) => front.pivots),
      tableEntries: deepestPath(root, (front) => front.order + 4),
    },
  };
}

function dissect(arena: Arena, side: number, cutOf: (length: number) => number): Front {
  const fronts = new Map<string, Front>();
  // Each node's place in the front being described, plus one; otherwise 0.
  const marks = new Int32Array((side + 2) ** 2);
  const cell = (x: number, y: number): number => (y + 1) * (side + 2) + x + 1;

  function describe(width: number, height: number, sides: Side[]): Front {
    const key = `${width} ${height} ${sides.join('')}`;
    const known = fronts.get(key);
    if (known) return known;

    const nodes: number[] = [];
    const halves: Omit<Child, 'link'>[] = [];
    const addHalf = (x: number, y: number, w: number, h: number, cut: Side): void => {
      halves.push({ x, y, front: describe(w, h, [cut, ...sides.filter((s) => s !== cut)]) });
    };
    if (width * height <= LEAF_NODES) {
      for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) nodes.push(x, y);
    } else if (width >= height) {
      const x = cutOf(width);
      for (let y = 0; y < height; y++) nodes.push(x, y);
      addHalf(0, 0, x, height, 1);
      addHalf(x + 1, 0, width - x - 1, height, 0);
    } else {
      const y = cutOf(height);
      for (let x = 0; x < width; x++) nodes.push(x, y);
      addHalf(0, 0, width, y, 3);
      addHalf(0, y + 1, width, height - y - 1, 2);
    }
    const pivots = nodes.length / 2;
    nodes.push(...borderNodes(width, height, sides));
    const order = nodes.length / 2;

    for (let i = 0; i < order; i++) marks[cell(nodes[2 * i], nodes[2 * i + 1])] = i + 1;
    const neighbours = new Int32Array(9 * pivots);
    for (let k = 0, entry = 0; k < pivots; k++) {
      const centre = cell(nodes[2 * k], nodes[2 * k + 1]);
      for (let row = centre - side - 2; row <= centre + side + 2; row += side + 2) {
        for (let at = row - 1; at <= row + 1; at++) {
          neighbours[entry++] = marks[at] > k ? marks[at] - 1 : -1;
        }
      }
    }
    const children = halves.map(({ x, y, front }) => {
      const places = new Int32Array(front.order - front.pivots);
      for (let i = 0, at = 2 * front.pivots; i < places.length; i++, at += 2) {
        places[i] = marks[cell(x + front.nodes[at], y + front.nodes[at + 1])] - 1;
      }
      return { x, y, front, link: linkRecord(arena, places) };
    });
    for (let i = 0; i < order; i++) marks[cell(nodes[2 * i], nodes[2 * i + 1])] = 0;

    const [ofNodes, ofNeighbours, ofChildren] = [
      new Int32Array(nodes),
      neighbours,
      Int32Array.from(children.flatMap(({ front, x, y, link }) => [front.record, x, y, link])),
    ].map((words) => arena.put(words));
    const record = arena.put(
      Int32Array.of(
        pivots,
        order,
        ofNodes,
        ofNeighbours,
        width,
        height,
        children.length,
        ofChildren,
      ),
    );
    const front = { id: fronts.size, record, width, height, pivots, order, nodes, children };
    fronts.set(key, front);
    return front;
  }

  return describe(side, side, []);
}

/** [y, x] inside `margin` outer nodes: each node's place among all pivots, parents before children. */
export function pivotOrder(root: Front, margin: number): Int32Array {
  const size = root.width - 2 * margin;
  const places = new Int32Array(size ** 2);
  let next = 0;
  const visit = ({ nodes, pivots, children }: Front, left: number, bottom: number): void => {
    for (let k = 0; k < pivots; k++, next++) {
      const x = left + nodes[2 * k];
      const y = bottom + nodes[2 * k + 1];
      if (x >= 0 && y >= 0 && x < size && y < size) places[y * size + x] = next;
    }
    for (const { front, x, y } of children) visit(front, left + x, bottom + y);
  };
  visit(root, -margin, -margin);
  return places;
}

/** Rows of kernels' matrices hold whole tiles of eight values. */
export function padToTile(count: number): number {
  return roundUp(count, 8);
}

/** The sum of `cost` over every box of the tree. */
export function treeTotal(root: Front, cost: (front: Front) => number): number {
  return foldTree(root, cost, (a, b) => a + b);
}

/** The largest sum of `cost` on a path from the root to a leaf. */
export function deepestPath(root: Front, cost: (front: Front) => number): number {
  return foldTree(root, cost, Math.max);
}

function foldTree(
  root: Front,
  cost: (front: Front) => number,
  combine: (a: number, b: number) => number,
): number {
  const totals: number[] = [];
  const visit = (front: Front): number => {
    const [first, second] = front.children;
    return (totals[front.id] ??=
      cost(front) + (first ? combine(visit(first.front), visit(second.front)) : 0));
  };
  return visit(root);
}
