// Multifrontal LDLᵀ of a complex symmetric nine-point operator plus a diagonal potential.
import { EquiscatterError } from '../../core/errors.js';
import type { Arena } from '../../wasm/arena.js';
import binaries from '../../wasm/generated/helmholtz.js';
import { instantiate, type SimdBuild } from '../../wasm/load.js';
import { alone, type ThreadPool, type Threads } from '../../wasm/thread-pool.js';
import {
  createTree,
  deepestPath,
  type Front,
  padToTile,
  type Tree,
  treeTotal,
} from './dissection.js';
import { FACTOR, type Precision } from './factor.js';
import type { HelmholtzKernels, HelmholtzTasks } from './kernels.js';
import { depthFor, partsOf, putParts } from './parts.js';
import { isAccurate } from './probe.js';

/** Empty boxes are factored once and kept, up to this many nodes each and this many bytes in all. */
const KEPT_BOX_NODES = 48 * 48;
const KEPT_BYTES = 2 ** 27;
/** Where float32 fails, one unlucky pivot is mostly to blame. On a large grid, trying other cuts costs far less than float64. */
const OTHER_TREES = { count: 2, fromSize: 160 };
/** The kernels add zeros to this much beyond a front's matrix, so it must not be another thread's. */
const OVERRUN_BYTES = 64;

/**
 * Coefficients [y class, x class, 9 neighbours, re/im]. An axis has 2·layers + 3 classes: the layers
 * and edge node of each end, and between them one for all other nodes, whose coefficients are real
 * unless the background is lossy.
 */
export type Stencil = Float64Array;

/** Valid until its grid factors again. */
export interface Factorization {
  grid: HelmholtzGrid;
  tree: Tree;
  /** The kernels' `Factor` record. */
  root: number;
  precision: Precision;
  /** Memory of the factors that depend on the potential. */
  bytes: number;
}

export function solverFailure(): EquiscatterError {
  return new EquiscatterError(
    'solver-failed',
    'The Helmholtz system cannot be solved accurately, even in float64: the contrast is extreme, ' +
      'or the frequency sits exactly on a resonance of the grid.',
  );
}

interface Block {
  at: number;
  values: number;
}

const matrixValues = (front: Front): number => padToTile(front.order) * ((front.order + 3) & ~3);
const panelValues = (front: Front): number => padToTile(front.order) * front.pivots;

/** size × size nodes inside absorbing layers, with the memory to factor operators on them. */
export class HelmholtzGrid {
  readonly side: number;
  /** The kernels' `Grid` record. */
  readonly record: number;
  /** float64 [y, x, re/im] on the padded grid. */
  readonly potential: number;
  /** With room for their `Factor` records. All but the first are made when they are needed. */
  private readonly trees: (Tree & { factors: number })[] = [];
  private readonly stencil: number;
  private readonly panels: Block;
  /** Summed-area tables [y + 1, x + 1] of the nodes with any potential, and with a complex one. */
  private readonly occupied: Int32Array;
  private readonly absorbing: Int32Array;
  private readonly kept = new WeakMap<Stencil, Map<number, number>>();
  private keptBytes = 0;

  /** With a `pool`, it lives in that pool's memory until its arena is released. */
  static async create(
    size: number,
    layers: number,
    build?: SimdBuild,
    pool?: ThreadPool,
  ): Promise<HelmholtzGrid> {
    const { kernels, arena } = await instantiate<HelmholtzKernels>(binaries, build, pool);
    return new HelmholtzGrid(
      kernels,
      pool?.threadsOn(kernels) ?? alone(kernels),
      arena,
      size,
      layers,
    );
  }

  /** A smaller grid in the same memory. A factorization on either ends the other's. */
  coarser(size: number): HelmholtzGrid {
    return new HelmholtzGrid(this.kernels, this.threads, this.arena, size, this.layers, this);
  }

  private constructor(
    readonly kernels: HelmholtzKernels,
    readonly threads: Threads<HelmholtzTasks>,
    readonly arena: Arena,
    readonly size: number,
    readonly layers: number,
    host?: HelmholtzGrid,
  ) {
    const side = (this.side = size + 2 * layers);
    const classCount = 2 * layers + 3;
    const classes = Int32Array.from({ length: side }, (_, i) => this.classOf(i));
    this.stencil = arena.allocate(144 * classCount ** 2);
    this.potential = arena.zeros(4 * side ** 2);
    this.record = arena.put(
      Int32Array.of(side, layers, classCount, arena.put(classes), this.stencil, this.potential),
    );
    // Room for the worst case, complex float64 throughout. Pages that stay untouched cost nothing.
    const values = treeTotal(this.treeAt(0).root, panelValues);
    this.panels =
      host && host.panels.values >= values
        ? host.panels
        : { at: arena.allocate(16 * values), values };
    this.occupied = new Int32Array((side + 1) ** 2);
    this.absorbing = new Int32Array((side + 1) ** 2);
  }

  treeAt(shift: number): Tree & { factors: number } {
    if (!this.trees[shift]) {
      const tree = createTree(this.arena, this.side, this.layers, shift);
      const factors = this.arena.allocate(4 * FACTOR.words * treeTotal(tree.root, () => 1));
      this.trees[shift] = { ...tree, factors };
    }
    return this.trees[shift];
  }

  /** The class in a `Stencil` of a coordinate on the padded grid. */
  classOf(coordinate: number): number {
    const { layers, side } = this;
    return Math.max(Math.min(coordinate, layers + 1), coordinate - side + 2 * layers + 3);
  }

  /** No more empty boxes can be kept, so a new stencil would be slower here than on a new grid. */
  get isFull(): boolean {
    return this.keptBytes >= KEPT_BYTES;
  }

  /** Factors stencil + diag(potential [y, x, re/im]), again in float64 if float32 proves unsafe. */
  factor(stencil: Stencil, potential: Float64Array, precision: Precision): Factorization {
    const others =
      precision === 'float32' && this.size >= OTHER_TREES.fromSize ? OTHER_TREES.count : 0;
    for (let shift = 0; shift <= others; shift++) {
      const factorization = this.factorUnchecked(stencil, potential, precision, shift);
      if (isAccurate(factorization)) return factorization;
    }
    if (precision === 'float32') return this.factor(stencil, potential, 'float64');
    throw solverFailure();
  }

  factorUnchecked(
    stencil: Stencil,
    potential: Float64Array,
    precision: Precision,
    shift = 0,
  ): Factorization {
    this.arena.f64(this.stencil, stencil.length).set(stencil);
    this.loadPotential(potential);
    if (!this.kept.has(stencil)) this.kept.set(stencil, new Map());
    // The middle of the table is the inner class's own weight, and this its imaginary part.
    const lossy = stencil[stencil.length / 2] !== 0;
    const factorization = this.plan(this.kept.get(stencil)!, shift, precision, lossy);
    this.factorParts(factorization);
    return factorization;
  }

  private loadPotential(potential: Float64Array): void {
    const { size, layers, side, occupied, absorbing } = this;
    const padded = this.arena.f64(this.potential, 2 * side ** 2);
    for (let y = 0; y < size; y++) {
      const row = potential.subarray(2 * size * y, 2 * size * (y + 1));
      padded.set(row, 2 * ((y + layers) * side + layers));
    }
    for (let y = 0, node = 0; y < side; y++) {
      let any = 0;
      let complex = 0;
      for (let x = 0, at = (y + 1) * (side + 1) + 1; x < side; x++, at++, node += 2) {
        if (padded[node + 1] !== 0) complex++;
        if (padded[node] !== 0 || padded[node + 1] !== 0) any++;
        occupied[at] = occupied[at - side - 1] + any;
        absorbing[at] = absorbing[at - side - 1] + complex;
      }
    }
  }

  private holdsAny(table: Int32Array, front: Front, x: number, y: number): boolean {
    const low = y * (this.side + 1) + x;
    const high = low + front.height * (this.side + 1);
    return table[high + front.width] - table[high] > table[low + front.width] - table[low];
  }

  /**
   * Writes the `Factor` records, and factors the empty boxes that are new.
   * A kept factor has the very bits that computing it would give, so no result depends on history.
   */
  private plan(
    kept: Map<number, number>,
    shift: number,
    precision: Precision,
    lossy: boolean,
  ): Factorization {
    const { kernels, arena, side, layers } = this;
    const double = precision === 'float64';
    const tree = this.treeAt(shift);
    let [nextPanel, nextRecord, words] = [this.panels.at, tree.factors, arena.words()];
    /** 0 where a span is clear of the layers, since all such spans have the same coefficients. */
    const setting = (start: number, length: number): number =>
      start > layers && start + length < side - layers ? 0 : start + 1;

    const visit = (front: Front, x: number, y: number): number => {
      const empty = !this.holdsAny(this.occupied, front, x, y);
      const place = setting(y, front.height) * (side + 1) + setting(x, front.width);
      const key =
        2 * ((OTHER_TREES.count + 1) * (front.id * (side + 1) ** 2 + place) + shift) +
        Number(double);
      const known = empty && kept.get(key);
      if (known) return known;

      const [low, high] = front.children;
      const first = low ? visit(low.front, x + low.x, y + low.y) : 0;
      const second = high ? visit(high.front, x + high.x, y + high.y) : 0;
      const complex = lossy || place !== 0 || this.holdsAny(this.absorbing, front, x, y);
      const valueBytes = (double ? 8 : 4) * (complex ? 2 : 1);
      const panelBytes = valueBytes * panelValues(front);
      // The budget only shrinks, so the children of a kept box are kept too.
      if (empty && front.width * front.height <= KEPT_BOX_NODES && !this.isFull) {
        const matrixBytes = valueBytes * matrixValues(front);
        const [panel, matrix] = [arena.allocate(panelBytes), arena.allocate(matrixBytes)];
        const record = arena.put(
          Int32Array.of(panel, matrix, Number(complex), 1, 0, first, second),
        );
        kernels.factorBox(double, front.record, record, this.record, x, y, 0);
        this.keptBytes += matrixBytes + panelBytes;
        kept.set(key, record);
        words = arena.words();
        return record;
      }
      const at = nextRecord >>> 2;
      words[at + FACTOR.panel] = nextPanel;
      words[at + FACTOR.matrix] = words[at + FACTOR.done] = 0;
      words[at + FACTOR.complex] = Number(complex);
      words[at + FACTOR.empty] = Number(empty);
      words[at + FACTOR.children] = first;
      words[at + FACTOR.children + 1] = second;
      nextPanel += panelBytes;
      nextRecord += 4 * FACTOR.words;
      return 4 * at;
    };

    const root = visit(tree.root, 0, 0);
    return { grid: this, tree, root, precision, bytes: nextPanel - this.panels.at };
  }

  /** Sums are taken in the same order wherever the tree is cut, so the cut can suit the threads. */
  private factorParts({ tree, root, precision }: Factorization): void {
    const { arena, threads } = this;
    const double = precision === 'float64';
    const complexBytes = double ? 16 : 8;
    const depth = Math.min(depthFor(tree.root), Math.ceil(Math.log2(2 * threads.count - 1)));
    const levels = partsOf(tree.root, depth, root, arena.words());
    arena.scoped(() => {
      for (const { front, factor } of levels.flat()) {
        if (arena.words()[(factor >>> 2) + FACTOR.done]) continue;
        const matrix = arena.allocate(complexBytes * matrixValues(front) + OVERRUN_BYTES);
        arena.words()[(factor >>> 2) + FACTOR.matrix] = matrix;
      }
      const within = levels[depth].map(
        ({ front }) => deepestPath(front, matrixValues) - matrixValues(front),
      );
      const stackBytes = complexBytes * Math.max(...within) + OVERRUN_BYTES;
      const stacks = arena.allocate(threads.count * stackBytes);
      for (let level = depth; level >= 0; level--)
        threads.run(
          'factorParts',
          levels[level].length,
          double,
          this.record,
          putParts(arena, levels, level),
          stacks,
          stackBytes,
        );
    });
  }
}
