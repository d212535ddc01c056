// A medium as one array [channel, y, x]: η's real part, and its imaginary part if there are two channels.
import type { Domain, Medium } from './types.js';

export function toChannels(
  { eta, etaImag }: { eta: ArrayLike<number>; etaImag?: ArrayLike<number> },
  channels = etaImag ? 2 : 1,
): Float64Array {
  const values = new Float64Array(channels * eta.length);
  values.set(eta);
  if (etaImag && channels === 2) values.set(etaImag, eta.length);
  return values;
}

export function toMedium(
  values: Float32Array | Float64Array,
  size: number,
  domain?: Domain,
): Medium {
  const nodes = size * size;
  return {
    size,
    eta: Float32Array.from(values.subarray(0, nodes)),
    ...(values.length > nodes && { etaImag: Float32Array.from(values.subarray(nodes)) }),
    ...(domain && { domain: structuredClone(domain) }),
  };
}
