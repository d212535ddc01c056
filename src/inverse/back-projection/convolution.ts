// Convolutions on the grid with kernels that are even in x and in y, given as [|Δy|, |Δx|]. The
// Hartley basis of twice the grid's length diagonalises them, so each is four real matrix products.
import { type Entry, tabulate } from '../../core/arrays.js';
import type { LinearMap } from '../../numerics/conjugate-gradient.js';
import type { MatrixProducts } from '../../wasm/matrix-products.js';

export class EvenConvolutions {
  /** Each transform is a matrix [mode, node] and its transpose. */
  private readonly hartley: Float32Array[];
  private readonly cosine: Float32Array[];

  constructor(
    private readonly kernels: MatrixProducts,
    private readonly size: number,
  ) {
    const period = 2 * size;
    const phases = Array.from({ length: period }, (_, i) => (2 * Math.PI * i) / period);
    const cos = phases.map(Math.cos);
    const cas = phases.map((phase) => (Math.cos(phase) + Math.sin(phase)) / Math.sqrt(period));
    const withTranspose = (entry: Entry): Float32Array[] => [
      tabulate(period, size, entry),
      tabulate(size, period, (node, mode) => entry(mode, node)),
    ];
    this.hartley = withTranspose((mode, node) => cas[(mode * node) % period]);
    this.cosine = withTranspose((mode, offset) => (offset ? 2 : 1) * cos[(mode * offset) % period]);
  }

  convolve(kernel: Float32Array): LinearMap {
    return this.filter(this.sandwich(this.cosine, kernel));
  }

  /** Roughly the inverse of `convolve(kernel)` + shift. */
  deconvolve(kernel: Float32Array, shift: number): LinearMap {
    const { size } = this;
    // Cutting the kernel off at the grid's edge makes its spectrum ring; a taper keeps it positive.
    const tapered = tabulate(
      size,
      size,
      (y, x) => kernel[y * size + x] * (1 - y / size) * (1 - x / size),
    );
    const spectrum = this.sandwich(this.cosine, tapered);
    return this.filter(spectrum.map((value) => 1 / (Math.max(value, 0) + shift)));
  }

  private sandwich([left, right]: Float32Array[], square: Float32Array): Float32Array {
    const depth = Math.sqrt(square.length);
    return this.kernels.multiply(this.kernels.multiply(left, square, depth), right, depth);
  }

  /** Acts on each channel of [channel, y, x]. */
  private filter(gains: Float32Array): LinearMap {
    const nodes = this.size ** 2;
    const synthesis = [this.hartley[1], this.hartley[0]];
    return (values) => {
      const out = new Float32Array(values.length);
      for (let start = 0; start < values.length; start += nodes) {
        const spectrum = this.sandwich(this.hartley, values.subarray(start, start + nodes));
        for (let i = 0; i < spectrum.length; i++) spectrum[i] *= gains[i];
        out.set(this.sandwich(synthesis, spectrum), start);
      }
      return out;
    };
  }
}
