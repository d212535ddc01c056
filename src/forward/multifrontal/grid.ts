// Multifrontal LDLᵀ of a complex symmetric nine-point operator plus a diagonal potential.
import { EquiscatterError } from '../../core/errors.js';
import type { Arena } from '../../wasm/arena.js';
import binaries from '../../wasm/generated/helmholtz.js';
import { instantiate, type SimdBuild } from '../../wasm/load.js';
import {
  deepestPath,
  dissect,
  type Front,
  padToTile,
  pivotOrder,
  treeTotal,
} from './dissection.js';
import type { Factor, Precision } from './factor.js';
import type { HelmholtzKernels } from './kernels.js';
import { isAccurate } from './probe.js';

/** Empty boxes are factored once and kept, up to this many nodes each and this many bytes in all. */
const KEPT_BOX_NODES = 48 * 48;
const KEPT_BYTES = 2 ** 27;

/**
 * Coefficients [y class, x class, 9 neighbours, re/im]. An axis has 2·layers + 3 classes: the layers
 * and edge node of each end, and between them one for all other nodes, whose coefficients are real
 * unless the background is lossy.
 */
export type Stencil = Float64Array;

/** Valid until its grid factors again. */
export interface Factorization {
  grid: HelmholtzGrid;
  root: Factor;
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
  readonly root: Front;
  /** The kernels' `Grid` record. */
  readonly record: number;
  /** float64 [y, x, re/im] on the padded grid. */
  readonly potential: number;
  /** i32 [y, x]: each node's row in a sweep that keeps them all. */
  readonly rowOfNode: number;
  /** The most that the boxes on one path from the root hold together. */
  readonly deepest: { pivots: number; tableEntries: number };
  private readonly stencil: number;
  private readonly panels: Block;
  private readonly matrices: Block;
  /** Summed-area tables [y + 1, x + 1] of the nodes with any potential, and with a complex one. */
  private readonly occupied: Int32Array;
  private readonly absorbing: Int32Array;
  private readonly kept = new WeakMap<Stencil, Map<number, Factor>>();
  private keptBytes = 0;

  static async create(size: number, layers: number, build?: SimdBuild): Promise<HelmholtzGrid> {
    const { kernels, arena } = await instantiate<HelmholtzKernels>(binaries, build);
    return new HelmholtzGrid(kernels, arena, size, layers);
  }

  /** A smaller grid in the same memory. A factorization on either ends the other's. */
  coarser(size: number): HelmholtzGrid {
    return new HelmholtzGrid(this.kernels, this.arena, size, this.layers, this);
  }

  private constructor(
    readonly kernels: HelmholtzKernels,
    readonly arena: Arena,
    readonly size: number,
    readonly layers: number,
    host?: HelmholtzGrid,
  ) {
    const side = (this.side = size + 2 * layers);
    this.root = dissect(arena, side);
    this.rowOfNode = arena.put(pivotOrder(this.root, layers));
    this.deepest = {
      pivots: deepestPath(this.root, (front) => front.pivots),
      tableEntries: deepestPath(this.root, (front) => front.order + 4),
    };
    const classCount = 2 * layers + 3;
    const classes = Int32Array.from({ length: side }, (_, i) => this.classOf(i));
    this.stencil = arena.allocate(144 * classCount ** 2);
    this.potential = arena.zeros(4 * side ** 2);
    this.record = arena.put(
      Int32Array.of(side, classCount, arena.put(classes), this.stencil, this.potential),
    );
    // Room for the worst case, complex float64 throughout. Pages that stay untouched cost nothing.
    const reserve = (values: number, shared?: Block): Block =>
      shared && shared.values >= values ? shared : { at: arena.allocate(16 * values), values };
    this.matrices = reserve(deepestPath(this.root, matrixValues), host?.matrices);
    this.panels = reserve(treeTotal(this.root, panelValues), host?.panels);
    this.occupied = new Int32Array((side + 1) ** 2);
    this.absorbing = new Int32Array((side + 1) ** 2);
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
    const factorization = this.factorUnchecked(stencil, potential, precision);
    if (isAccurate(factorization)) return factorization;
    if (precision === 'float32') return this.factor(stencil, potential, 'float64');
    throw solverFailure();
  }

  factorUnchecked(stencil: Stencil, potential: Float64Array, precision: Precision): Factorization {
    this.arena.f64(this.stencil, stencil.length).set(stencil);
    this.loadPotential(potential);
    if (!this.kept.has(stencil)) this.kept.set(stencil, new Map());
    // The middle of the table is the inner class's own weight, and this its imaginary part.
    const lossy = stencil[stencil.length / 2] !== 0;
    return this.factorTree(this.kept.get(stencil)!, precision, lossy);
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

  /** A kept factor has the very bits that computing it would give, so no result depends on history. */
  private factorTree(
    kept: Map<number, Factor>,
    precision: Precision,
    lossy: boolean,
  ): Factorization {
    const { kernels, arena, side, layers } = this;
    const wide = precision === 'float64';
    let nextPanel = this.panels.at;
    /** 0 where a span is clear of the layers, since all such spans have the same coefficients. */
    const setting = (start: number, length: number): number =>
      start > layers && start + length < side - layers ? 0 : start + 1;

    const visit = (front: Front, x: number, y: number, stackTop: number): Factor => {
      const empty = !this.holdsAny(this.occupied, front, x, y);
      const place = setting(y, front.height) * (side + 1) + setting(x, front.width);
      const key = 2 * (front.id * (side + 1) ** 2 + place) + Number(wide);
      const known = empty && kept.get(key);
      if (known) return known;

      const complex = lossy || place !== 0 || this.holdsAny(this.absorbing, front, x, y);
      const valueBytes = (wide ? 8 : 4) * (complex ? 2 : 1);
      const matrixBytes = valueBytes * matrixValues(front);
      const panelBytes = valueBytes * panelValues(front);
      const keep = empty && front.width * front.height <= KEPT_BOX_NODES;
      const matrix = stackTop;
      kernels.assemble(wide, front.record, matrix, complex, this.record, x, y);
      const factor: Factor = { panel: 0, matrix, complex, empty, children: [] };
      for (const { front: part, x: dx, y: dy, link } of front.children) {
        const child = visit(part, x + dx, y + dy, stackTop + matrixBytes);
        kernels.extendAdd(
          wide,
          front.record,
          matrix,
          complex,
          part.record,
          child.matrix,
          child.complex,
          link,
        );
        factor.children.push(child);
      }
      // The budget only shrinks, so the children of a kept box are kept too.
      const keeping = keep && !this.isFull;
      factor.panel = keeping ? arena.allocate(panelBytes) : nextPanel;
      kernels.eliminate(wide, front.record, matrix, complex, factor.panel);
      if (keeping) {
        factor.matrix = arena.allocate(matrixBytes);
        arena.i32(factor.matrix, matrixBytes / 4).set(arena.i32(matrix, matrixBytes / 4));
        this.keptBytes += matrixBytes + panelBytes;
        kept.set(key, factor);
      } else nextPanel += panelBytes;
      return factor;
    };

    const root = visit(this.root, 0, 0, this.matrices.at);
    return { grid: this, root, precision, bytes: nextPanel - this.panels.at };
  }
}
