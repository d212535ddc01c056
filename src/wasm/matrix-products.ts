import type { Arena } from './arena.js';
import binaries from './generated/dense.js';
import type { Exports } from './kernel.js';
import { instantiate } from './load.js';

type Kernels = Exports<'gemm' | 'copyRows'>;

/** Columns that are packed together: a long row pitch would crowd them into a few cache sets. */
const PANEL_COLUMNS = 16;

/** Products of real matrices. Its maker releases it. */
export class MatrixProducts {
  private constructor(
    private readonly kernels: Kernels,
    private readonly arena: Arena,
  ) {}

  static async create(): Promise<MatrixProducts> {
    const { kernels, arena } = await instantiate<Kernels>(binaries);
    return new MatrixProducts(kernels, arena);
  }

  release(): void {
    this.arena.release();
  }

  /** a[rows, depth] · b[depth, columns] */
  multiply(a: Float32Array, b: Float32Array, depth: number): Float32Array {
    const { kernels, arena } = this;
    const [rows, columns] = [a.length / depth, b.length / depth];
    return arena.scoped(() => {
      const [left, right] = [arena.put(a), arena.put(b)];
      const [panel, out] = [arena.zeros(depth * PANEL_COLUMNS + 8), arena.zeros(rows * columns)];
      for (let first = 0; first < columns; first += PANEL_COLUMNS) {
        const n = Math.min(PANEL_COLUMNS, columns - first);
        kernels.copyRows(depth, n, right + 4 * first, columns, panel, n, false);
        kernels.gemm(rows, n, depth, left, depth, 1, panel, n, out + 4 * first, columns, false);
      }
      return arena.f32(out, rows * columns).slice();
    });
  }
}
