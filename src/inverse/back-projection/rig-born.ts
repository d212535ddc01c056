// The Born operator F of any rig at one frequency, and its adjoint.
import type { Fields, FieldProducts } from '../../forward/linearized/field-products.js';
import { dot } from '../../numerics/vectors.js';
import { sampleBand, type Band } from '../waveform/bands.js';

/** Media are [channel, y, x]; data are [source, receiver, re/im], and zero where not measured. */
export interface BornOperator {
  apply(values: Float32Array): Float32Array;
  adjoint(data: Float32Array): Float32Array;
  /** The mean squared norm of F's columns. */
  gain: number;
}

export function bornOperators(
  kernels: FieldProducts,
  bands: Band[],
  size: number,
  channels: number,
): BornOperator[] {
  const nodes = size * size;
  const scratch: Fields = kernels.fields(bands[0].sources.amplitudes.length, nodes);
  return bands.map((band) => {
    const { sources, receivers, response } = sampleBand(kernels, band, size);
    const masked = (data: Float32Array, imaginarySign: number): Float32Array =>
      data.map((value, i) => value * band.measured[i >> 1] * (i % 2 ? imaginarySign : 1));
    return {
      apply(values) {
        const density = new Float32Array(2 * nodes);
        for (let i = 0; i < values.length; i++)
          density[2 * (i % nodes) + Number(i >= nodes)] = values[i];
        return masked(kernels.pair(sources, density, receivers), 1);
      },
      adjoint(data) {
        kernels.mix(masked(data, -1), receivers, scratch);
        const conjugate = kernels.correlate(sources, scratch);
        const values = new Float32Array(channels * nodes);
        for (let i = 0; i < values.length; i++) {
          values[i] = i < nodes ? conjugate[2 * i] : -conjugate[2 * (i - nodes) + 1];
        }
        return values;
      },
      gain: dot(band.measured, response),
    };
  });
}
