// The matrix products of classical inversion. Padding to the kernels' tiles stays in this file.
import { roundUp } from '../../core/arrays.js';
import type { Arena } from '../../wasm/arena.js';
import binaries from '../../wasm/generated/inversion.js';
import { instantiate, type SimdBuild } from '../../wasm/load.js';

type Kernel = (...pointersAndSizes: number[]) => void;
type Kernels = Record<'multiplyReal' | 'pairFields' | 'mixFields' | 'correlateFields', Kernel>;

const PAIR_STRIP_BYTES = 8192;

/** Visits the entries of a complex square matrix that mirror each other across its diagonal. */
function forMirrorPairs(order: number, visit: (below: number, above: number) => void): void {
  for (let row = 0; row < order; row++) {
    for (let i = 0; i < 2 * row; i++)
      visit(2 * row * order + i, 2 * ((i >> 1) * order + row) + (i & 1));
  }
}

/** A row-major matrix in WebAssembly memory, with zeros up to a whole number of 4 × 8 tiles. */
export class PaddedMatrix {
  readonly paddedRows: number;
  readonly stride: number;
  readonly pointer: number;

  constructor(
    private readonly arena: Arena,
    readonly rows: number,
    readonly columns: number,
    rowStep = 4,
  ) {
    this.paddedRows = roundUp(rows, rowStep);
    this.stride = roundUp(columns, 8);
    this.pointer = arena.zeros(this.paddedRows * this.stride);
  }

  private get storage(): Float32Array {
    return this.arena.f32(this.pointer, this.paddedRows * this.stride);
  }

  write(values: Float32Array): this {
    const { storage, columns, stride } = this;
    for (let row = 0; row < this.rows; row++) {
      storage.set(values.subarray(row * columns, (row + 1) * columns), row * stride);
    }
    return this;
  }

  read(values: Float32Array = new Float32Array(this.rows * this.columns)): Float32Array {
    const { storage, columns, stride } = this;
    for (let row = 0; row < this.rows; row++) {
      values.set(storage.subarray(row * stride, row * stride + columns), row * columns);
    }
    return values;
  }

  clear(): void {
    this.storage.fill(0);
  }
}

/** Complex fields, [field, node, re/im]. */
export type Fields = PaddedMatrix;

export class FieldProducts {
  private constructor(
    private readonly kernels: Kernels,
    private readonly arena: Arena,
  ) {}

  static async create(build?: SimdBuild): Promise<FieldProducts> {
    const { kernels, arena } = await instantiate<Kernels>(binaries, build);
    return new FieldProducts(kernels, arena);
  }

  release(): void {
    this.arena.release();
  }

  /** Zero fields that last as long as this object. */
  fields(count: number, nodes: number): Fields {
    return new PaddedMatrix(this.arena, count, 2 * nodes);
  }

  /** The real product a[rows, depth] · b[depth, columns]. */
  multiply(a: Float32Array, b: Float32Array, depth: number): Float32Array {
    const { arena } = this;
    return arena.scoped(() => {
      const left = new PaddedMatrix(arena, a.length / depth, depth).write(a);
      const right = new PaddedMatrix(arena, depth, b.length / depth, 8).write(b);
      const out = new PaddedMatrix(arena, left.rows, right.columns);
      const strip = arena.allocate(32 * left.stride);
      const sizes = [out.paddedRows, left.stride, out.stride];
      this.kernels.multiplyReal(left.pointer, right.pointer, out.pointer, strip, ...sizes);
      return out.read();
    });
  }

  /**
   * Σ_node left[l, node] · density[node] · right[r, node], as [l, r, re/im]. A result known to be
   * `symmetric` takes half the work.
   */
  pair(left: Fields, density: Float32Array, right: Fields, symmetric = false): Float32Array {
    return this.arena.scoped(() => {
      const weight = this.fields(1, density.length / 2).write(density);
      const out = this.fields(left.rows, right.rows);
      const strip = this.arena.allocate(PAIR_STRIP_BYTES);
      const sizes = [left.paddedRows, right.paddedRows, left.stride / 2, Number(symmetric)];
      const operands = [left.pointer, weight.pointer, right.pointer];
      this.kernels.pairFields(...operands, out.pointer, strip, ...sizes);
      const sums = out.read();
      if (symmetric) forMirrorPairs(left.rows, (below, above) => (sums[above] = sums[below]));
      return sums;
    });
  }

  /** Sets out[m, node] = Σ_f weights[m, f] · fields[f, node]. */
  mix(weights: Float32Array, fields: Fields, out: Fields): void {
    this.mixInto(weights, fields, out, false);
  }

  /**
   * Σ_{l, r} weights[l, r] · fields[l, node] · fields[r, node], as [node, re/im]: `mix` and then
   * `correlate`, for half the work. It overwrites `scratch`, which has the shape of `fields`.
   */
  quadraticForm(weights: Float32Array, fields: Fields, scratch: Fields): Float32Array {
    const folded = weights.slice();
    forMirrorPairs(fields.rows, (below, above) => {
      folded[below] += folded[above];
      folded[above] = 0;
    });
    this.mixInto(folded, fields, scratch, true);
    return this.correlate(fields, scratch);
  }

  private mixInto(weights: Float32Array, fields: Fields, out: Fields, triangular: boolean): void {
    this.arena.scoped(() => {
      const padded = this.fields(out.rows, fields.rows).write(weights);
      const strip = this.arena.allocate(64 * fields.paddedRows);
      const sizes = [out.paddedRows, fields.paddedRows, fields.stride / 2, Number(triangular)];
      out.clear();
      this.kernels.mixFields(padded.pointer, fields.pointer, out.pointer, strip, ...sizes);
    });
  }

  /** Σ_f left[f, node] · right[f, node], as [node, re/im]. */
  correlate(left: Fields, right: Fields): Float32Array {
    return this.arena.scoped(() => {
      const out = this.fields(1, left.columns / 2);
      const sizes = [left.rows, left.stride / 2];
      this.kernels.correlateFields(left.pointer, right.pointer, out.pointer, ...sizes);
      return out.read();
    });
  }
}
