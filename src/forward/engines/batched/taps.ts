// Receivers as weights on a few nodes. For a receiver's kernel k, cut off outside the domain, the
// scattered field obeys A₀u_s = −V u, so its datum Σ k q u equals −(A₀k)ᵀu_s / coupling. A₀k vanishes
// wherever k is a wave, up to the stencil's dispersion. What remains lies along the domain's edge,
// and around a receiver that stands in or near the domain.
import { over } from '../../../numerics/complex.js';
import { addMultiple } from '../../../numerics/complex-vectors.js';
import { padToTile, pivotOrder, type Tree } from '../../multifrontal/dissection.js';
import { countEdgeRows } from '../../multifrontal/substitute.js';
import type { Operator } from '../../operator.js';
import { nodesNear, type Wavenumber, waveSampler, type WaveSet } from '../../waves.js';

/** Around a receiver, A₀k falls as the eighth power of the distance. At this many cells it is 1e-5. */
const NEAR_CELLS = 4;
/** Taps in one matrix product: few enough for the cache, and no power of two, whose rows would collide there. */
export const BLOCK_TAPS = 120;

export interface Taps {
  /** Each tap's row in a sweep over `tree`, and what `countEdgeRows` gives for them. */
  rowsIn(tree: Tree): { rows: Int32Array; edge: Int32Array };
  /** A₀k / coupling, [receiver / 8, tap, re/im, 8]. */
  byTap: Float32Array;
  /** The same as [block, receiver, re/im, tap in the block]. */
  byReceiver: Float32Array;
}

/** As y · side + x on the padded grid. */
function tappedNodes({ grid: { size, side, layers } }: Operator, receivers: WaveSet): number[] {
  const nodes = new Set<number>();
  for (const across of [layers - 1, layers, layers + size - 1, layers + size]) {
    for (let along = layers - 1; along <= layers + size; along++)
      nodes.add(across * side + along).add(along * side + across);
  }
  for (const point of 'positions' in receivers ? receivers.positions : []) {
    for (const node of nodesNear(point, NEAR_CELLS, size))
      nodes.add((Math.floor(node / size) + layers) * side + (node % size) + layers);
  }
  return [...nodes];
}

export function createTaps(operator: Operator, wavenumber: Wavenumber, receivers: WaveSet): Taps {
  const { grid, stencil, coupling } = operator;
  const { size, side, layers } = grid;
  const rowOf = pivotOrder(grid.treeAt(0).root, 0);
  const nodes = tappedNodes(operator, receivers).sort((a, b) => rowOf[a] - rowOf[b]);
  const count = receivers.amplitudes.length;
  const padded = BLOCK_TAPS * Math.ceil(nodes.length / BLOCK_TAPS);
  const byTap = new Float32Array(2 * nodes.length * padToTile(count));
  const byReceiver = new Float32Array(2 * padded * count);

  const sample = waveSampler(receivers, wavenumber, size);
  const kernels = new Map<number, Float64Array>();
  const [scaleRe, scaleIm] = over([1, 0], coupling);
  const sum = new Float64Array(2 * count);
  nodes.forEach((node, tap) => {
    const [x, y] = [node % side, Math.floor(node / side)];
    const weights = 18 * (grid.classOf(y) * (2 * layers + 3) + grid.classOf(x));
    sum.fill(0);
    for (let k = 0; k < 9; k++) {
      const [toX, toY] = [x + (k % 3) - 1 - layers, y + Math.floor(k / 3) - 1 - layers];
      if (Math.min(toX, toY) < 0 || Math.max(toX, toY) >= size) continue;
      const key = toY * size + toX;
      if (!kernels.has(key)) kernels.set(key, sample(toX, toY).slice());
      addMultiple(sum, stencil[weights + 2 * k], stencil[weights + 2 * k + 1], kernels.get(key)!);
    }
    const inBlock = tap % BLOCK_TAPS;
    for (
      let r = 0, at = 2 * (tap - inBlock) * count + inBlock;
      r < count;
      r++, at += 2 * BLOCK_TAPS
    ) {
      const real = 16 * ((r >> 3) * nodes.length + tap) + (r & 7);
      byReceiver[at] = byTap[real] = scaleRe * sum[2 * r] - scaleIm * sum[2 * r + 1];
      byReceiver[at + BLOCK_TAPS] = byTap[real + 8] =
        scaleRe * sum[2 * r + 1] + scaleIm * sum[2 * r];
    }
  });
  // `rowsIn` would keep them alive.
  kernels.clear();

  const byTree = new Map<Tree, ReturnType<Taps['rowsIn']>>();
  function rowsIn(tree: Tree): ReturnType<Taps['rowsIn']> {
    if (!byTree.has(tree)) {
      const order = pivotOrder(tree.root, 0);
      const rows = Int32Array.from(nodes, (node) => order[node]);
      byTree.set(tree, { rows, edge: countEdgeRows(tree.root, rows) });
    }
    return byTree.get(tree)!;
  }
  return { rowsIn, byTap, byReceiver };
}
