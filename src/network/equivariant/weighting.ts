// Fixed weights on the data, each a function of the angle from source to receiver.
import { tabulate } from '../../core/arrays.js';

/** |sin(r − s)|, the Jacobian of filtered back-propagation. The constant corrects the quadrature at its kinks. */
export function angularWeight(angles: number): Float32Array {
  return Float32Array.from(
    { length: angles },
    (_, j) => Math.abs(Math.sin((2 * Math.PI * j) / angles)) + Math.PI / (3 * angles),
  );
}

/**
 * For the paper's presets: about |sin((r − s) / 2)|, in proportion to the wavenumber that a pair measures.
 * Unweighted, the forward peak swamps the weak echoes that hold fine detail, and they are barely learnt.
 * Without a `gain`, as in models of format 1, the data are left as they are.
 */
export function presetWeight(angles: number, gain?: number): Float32Array {
  return new Float32Array(angles).map((_, j) =>
    gain ? gain * (0.05 + Math.abs(Math.sin((Math.PI * j) / angles))) : 1,
  );
}

/** Such a weight as [source, receiver]. */
export function byPair(weight: Float32Array): Float32Array {
  const n = weight.length;
  return tabulate(n, n, (source, receiver) => weight[(receiver - source + n) % n]);
}
