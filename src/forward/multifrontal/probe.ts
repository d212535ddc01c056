// Judges a factorization by the residual of one trial solve.
import type { Front } from './dissection.js';
import type { Factor, Factorization } from './grid.js';

/** The relative error that rounding leaves in data, roughly. NaN if the factors are not finite. */
export function estimateError({ grid, root, precision }: Factorization): number {
  const { arena, kernels, record, side, deepest } = grid;
  const wide = precision === 'float64';
  return arena.scoped(() => {
    const vector = arena.allocate(16 * (side + 2) ** 2);
    const scratch = arena.allocate(16 * (deepest.tableEntries + 8));
    function forward(front: Front, factor: Factor, x: number, y: number): void {
      if (factor.empty) return;
      for (let i = 0; i < front.children.length; i++) {
        const child = front.children[i];
        forward(child.front, factor.children[i], x + child.x, y + child.y);
      }
      const { panel, complex } = factor;
      kernels.probeForward(wide, front.record, panel, complex, record, x, y, vector, scratch);
    }
    function backward(front: Front, factor: Factor, x: number, y: number): void {
      const { panel, complex } = factor;
      kernels.probeBackward(wide, front.record, panel, complex, record, x, y, vector, scratch);
      for (let i = 0; i < front.children.length; i++) {
        const child = front.children[i];
        backward(child.front, factor.children[i], x + child.x, y + child.y);
      }
    }
    kernels.startProbe(wide, record, vector);
    forward(grid.root, root, 0, 0);
    backward(grid.root, root, 0, 0);
    return kernels.probeError(wide, record, vector);
  });
}
