// Least squares for real unknowns, with complex equations that each hold a few of them.
import { addScaled, dot } from './vectors.js';

const MAX_ITERATIONS = 150;
const TOLERANCE = 1e-4;

export class SparseSystem {
  /** [entry]: the equation and the unknown, and as [entry, re/im] the coefficient. */
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];
  /** [equation, re/im] */
  private readonly targets: number[] = [];

  constructor(private readonly unknowns: number) {}

  /** Begins an equation, with its right side. */
  equation(re: number, im = 0): void {
    this.targets.push(re, im);
  }

  term(unknown: number, re: number, im = 0): void {
    this.rows.push(this.targets.length - 2);
    this.columns.push(unknown);
    this.values.push(re, im);
  }

  /**
   * By conjugate gradients, with each unknown's own curvature raised by the share `damping`. The solution has no part
   * along the orthonormal directions that are `held`.
   */
  solve(damping: number, held: Float64Array[]): Float64Array {
    const [rows, columns] = [this.rows, this.columns].map((list) => Int32Array.from(list));
    const values = Float64Array.from(this.values);
    const diagonal = new Float64Array(this.unknowns);
    for (let i = 0; i < columns.length; i++)
      diagonal[columns[i]] += values[2 * i] ** 2 + values[2 * i + 1] ** 2;
    function adjoint(image: Float64Array): Float64Array {
      const x = new Float64Array(diagonal.length);
      for (let i = 0; i < rows.length; i++)
        x[columns[i]] += values[2 * i] * image[rows[i]] + values[2 * i + 1] * image[rows[i] + 1];
      return x;
    }
    const image = Float64Array.from(this.targets);
    const residual = adjoint(image);
    function normal(x: Float64Array): Float64Array {
      image.fill(0);
      for (let i = 0; i < rows.length; i++) {
        image[rows[i]] += values[2 * i] * x[columns[i]];
        image[rows[i] + 1] += values[2 * i + 1] * x[columns[i]];
      }
      const result = adjoint(image);
      for (let i = 0; i < x.length; i++) result[i] += damping * diagonal[i] * x[i];
      return result;
    }
    function free(x: Float64Array): Float64Array {
      for (const direction of held) addScaled(x, -dot(direction, x), direction);
      return x;
    }
    function precondition(x: Float64Array): Float64Array {
      const result = free(x).slice();
      for (let i = 0; i < x.length; i++) result[i] = diagonal[i] && result[i] / diagonal[i];
      return free(result);
    }

    const solution = new Float64Array(this.unknowns);
    let direction = precondition(residual);
    let energy = dot(residual, direction);
    const goal = TOLERANCE ** 2 * energy;
    for (let done = 0; done < MAX_ITERATIONS && energy > goal; done++) {
      const change = normal(direction);
      const step = energy / dot(direction, change);
      addScaled(solution, step, direction);
      addScaled(residual, -step, change);
      const next = precondition(residual);
      const nextEnergy = dot(residual, next);
      addScaled(next, nextEnergy / energy, direction);
      [direction, energy] = [next, nextEnergy];
    }
    return solution;
  }
}
