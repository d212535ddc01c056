// The derivative of one frequency's data, from all of its fields. With u the total field of a source, v that of
// a receiver's kernel k (see ../rig.ts), and q the potential,
//   datum = Σ k · q · u,   and   ∂datum/∂q = v · u at each node,
// both exactly for the discrete operator.
import { conjugated, conjugateInPlace } from '../../numerics/complex-vectors.js';
import type { LinearLink } from '../../numerics/links.js';
import { addScatteredFields } from '../multifrontal/fields.js';
import type { Factorization } from '../multifrontal/grid.js';
import { sampleWaves, type UnitRig } from '../rig.js';
import type { WaveSet } from '../waves.js';
import type { FieldProducts, Fields } from './field-products.js';

/** Where the frequencies of one rig keep their fields. */
export interface FieldStore {
  products: FieldProducts;
  /** Fields that any of them may overwrite, one for each source. */
  scratch?: Fields;
}

/** From [y, x, re/im] to [source, receiver, re/im]. Without a factorization it is the Born operator. */
export function keepFields(
  store: FieldStore,
  rig: UnitRig,
  size: number,
  factorization?: Factorization,
): LinearLink<Float64Array, Float32Array> {
  const { products } = store;
  function fieldsOf(waves: WaveSet): Fields {
    const values = sampleWaves(waves, rig, size);
    if (factorization) addScatteredFields(factorization, values, values);
    return products.fields(waves.amplitudes.length, size ** 2).write(values);
  }
  const u = fieldsOf(rig.sources);
  const v = rig.receivers === rig.sources ? u : fieldsOf(rig.receivers);

  /** Σ over pairs of strength · u · v, [node, re/im]. */
  function correlate(strengths: Float32Array): Float32Array {
    const mixed = (store.scratch ??= products.fields(u.rows, size ** 2));
    if (u === v) return products.quadraticForm(strengths, u, mixed);
    products.mix(strengths, v, mixed);
    return products.correlate(u, mixed);
  }

  return {
    apply: (change) => products.pair(u, new Float32Array(change), v, u === v),
    adjoint(data) {
      const sum = new Float64Array(correlate(conjugated(data)));
      conjugateInPlace(sum);
      return sum;
    },
  };
}
