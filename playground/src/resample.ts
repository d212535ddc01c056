import type { Medium } from 'equiscatter';

/** Resamples each row under a tent as wide as the coarser cell, and transposes. */
function resampleRows(values: Float32Array, from: number, to: number): Float32Array {
  const rows = values.length / from;
  const step = (from - 1) / (to - 1);
  const reach = Math.max(1, step);
  const result = new Float32Array(rows * to);
  for (let row = 0; row < rows; row++) {
    for (let node = 0; node < to; node++) {
      const centre = node * step;
      const last = Math.min(from - 1, centre + reach);
      let [sum, total] = [0, 0];
      for (let i = Math.max(0, Math.ceil(centre - reach)); i <= last; i++) {
        const weight = 1 - Math.abs(i - centre) / reach;
        sum += weight * values[row * from + i];
        total += weight;
      }
      result[node * rows + row] = sum / total;
    }
  }
  return result;
}

/** The same medium on the unit square with `size` nodes a side. */
export function resample(medium: Medium, size: number): Medium {
  const convert = (values: Float32Array): Float32Array =>
    resampleRows(resampleRows(values, medium.size, size), medium.size, size);
  return { size, eta: convert(medium.eta), etaImag: medium.etaImag && convert(medium.etaImag) };
}
