// Data in other combinations of the sources and of the receivers.
import { timesTransposed } from '../../numerics/complex-matrix.js';
import type { LinearLink } from '../../numerics/links.js';

export interface Mixing {
  /** It is 0 for each [source, receiver] that is left out, before and after. */
  measured: Float32Array;
  /** Hermitian matrices, [new, old, re/im]. */
  sources: Float64Array;
  receivers: Float64Array;
}

/** On [source, receiver, re/im]. It is its own adjoint. */
export function mixingLink({ measured, sources, receivers }: Mixing): LinearLink<Float32Array> {
  function mask<V extends Float32Array | Float64Array>(values: V): V {
    for (let i = 0; i < values.length; i++) values[i] *= measured[i >> 1];
    return values;
  }
  function apply(data: Float32Array): Float32Array {
    const across = timesTransposed(receivers, mask(new Float64Array(data)));
    return mask(new Float32Array(timesTransposed(sources, across)));
  }
  return { apply, adjoint: apply };
}
