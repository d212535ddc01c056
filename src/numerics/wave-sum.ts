// The sum of many plane waves on a square grid, by spreading them over a finer grid of wavenumbers and
// taking one Fourier transform: a non-uniform FFT with a Gaussian kernel.
import { fft } from './fft.js';

/** Cells that each wave reaches on either side. With a grid twice as fine, the error is about 1e-4. */
const REACH = 4;
const OVERSAMPLING = 2;

/** The least length from `least` on that has no prime factor above 3. */
function smoothLength(least: number): number {
  return Math.min(
    ...[1, 3, 9].map((odd) => odd * 2 ** Math.max(0, Math.ceil(Math.log2(least / odd)))),
  );
}

export class WaveSum {
  private readonly cells: number;
  /** Of the kernel, in cells squared. */
  private readonly variance: number;
  /** [ky, kx, re/im] */
  private readonly grid: Float32Array;
  private readonly kernels = [new Float64Array(2 * REACH), new Float64Array(2 * REACH)];

  constructor(private readonly size: number) {
    this.cells = smoothLength(Math.max(OVERSAMPLING * size, 2 * REACH));
    this.variance = REACH / (2 * Math.PI * (1 - size / (2 * this.cells)));
    this.grid = new Float32Array(2 * this.cells ** 2);
  }

  /** Fills a kernel for the wavenumber k, and gives its first cell. */
  private spread(k: number, kernel: Float64Array): number {
    const place = (k * this.cells) / (2 * Math.PI);
    const first = Math.floor(place) - REACH + 1;
    for (let i = 0; i < kernel.length; i++)
      kernel[i] = Math.exp(-((first + i - place) ** 2) / (2 * this.variance));
    return ((first % this.cells) + this.cells) % this.cells;
  }

  /** Adds (re + i·im) · exp(i k·x), with k in radians a node and x from the grid's centre. */
  add(kx: number, ky: number, re: number, im: number): void {
    const { cells, grid, size } = this;
    const [alongX, alongY] = this.kernels;
    // An even grid has no node at its centre.
    const shift = size % 2 ? 0 : (kx + ky) / 2;
    const [a, b] = [
      re * Math.cos(shift) - im * Math.sin(shift),
      re * Math.sin(shift) + im * Math.cos(shift),
    ];
    const [left, bottom] = [this.spread(kx, alongX), this.spread(ky, alongY)];
    for (let j = 0; j < alongY.length; j++) {
      const row = ((bottom + j) % cells) * cells;
      for (let i = 0; i < alongX.length; i++) {
        const at = 2 * (row + ((left + i) % cells));
        grid[at] += alongY[j] * alongX[i] * a;
        grid[at + 1] += alongY[j] * alongX[i] * b;
      }
    }
  }

  /** Transforms each row of `values`, [row, cell, re/im], into [node, row, re/im]. */
  private transformRows(values: Float32Array): Float32Array {
    const { cells, size, variance } = this;
    const rows = values.length / (2 * cells);
    const nodes = Array.from({ length: size }, (_, node) => node - (size >> 1));
    const gains = nodes.map(
      (x) =>
        Math.exp(2 * variance * ((Math.PI * x) / cells) ** 2) / Math.sqrt(2 * Math.PI * variance),
    );
    const out = new Float32Array(2 * size * rows);
    for (let row = 0; row < rows; row++) {
      const line = values.subarray(2 * cells * row, 2 * cells * (row + 1));
      if (!line.some(Boolean)) continue;
      const sums = fft(line, 1);
      nodes.forEach((x, node) => {
        const from = 2 * ((x + cells) % cells);
        out[2 * (node * rows + row)] = gains[node] * sums[from];
        out[2 * (node * rows + row) + 1] = gains[node] * sums[from + 1];
      });
    }
    return out;
  }

  /** [y, x, re/im] */
  values(): Float32Array {
    return this.transformRows(this.transformRows(this.grid));
  }
}
