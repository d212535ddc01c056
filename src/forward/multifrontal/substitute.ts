// Forward and back substitution on a sweep that keeps the rows of all nodes.
import type { Factorization } from './grid.js';
import type { Sweep, Visit } from './sweep.js';

function forwardStep({ grid }: Factorization, { wide, bytes }: Sweep): (visit: Visit) => void {
  return ({ front, factor, table }) =>
    grid.kernels.forward(wide, front.record, factor.panel, factor.complex, table, bytes, bytes);
}

function substituteBack({ grid }: Factorization, sweep: Sweep): void {
  const { arena, kernels, deepest } = grid;
  const { wide, bytes, valueBytes } = sweep;
  arena.scoped(() => {
    const scratch = sweep.zeros(((2 * bytes) / valueBytes + 8) * deepest.tableEntries);
    sweep.walk({
      enter({ front, factor, table }) {
        kernels.backward(wide, front.record, factor.panel, factor.complex, table, bytes, scratch);
      },
    });
  });
}

/** Turns the rows from incident waves u_in into the solutions of (A₀ + V) u = −V u_in. */
export function solveScattered(factorization: Factorization, sweep: Sweep): void {
  const { kernels, record } = factorization.grid;
  const { wide, bytes } = sweep;
  const forward = forwardStep(factorization, sweep);
  sweep.walk({
    enter({ front, rows, x, y }) {
      kernels.induce(wide, front.record, rows, bytes, bytes, record, x, y, 0);
    },
    leave: (visit) => visit.factor.empty || forward(visit),
  });
  substituteBack(factorization, sweep);
}

/** Turns the rows from right-hand sides into solutions. `before[row]` counts the earlier rows that are not zero. */
export function solveSparse(factorization: Factorization, sweep: Sweep, before: Int32Array): void {
  sweep.walk({
    skips: (first, end) => before[first] === before[end],
    leave: forwardStep(factorization, sweep),
  });
  substituteBack(factorization, sweep);
}
