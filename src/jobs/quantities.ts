// An answer in the quantity that the user measures.
import type { Answer } from '../inverse/method.js';
import {
  errorBarOf,
  type Quantity,
  type QuantityOptions,
  toQuantity,
  usualQuantity,
} from '../inverse/quantity.js';

export interface Values {
  /** The one that was chosen. */
  quantity?: Quantity;
  /** That quantity, [y, x]. */
  values?: Float32Array;
  /** Its imaginary part, for an absorbing medium. */
  valuesImag?: Float32Array;
  /** `errorBar` in its terms. */
  valuesErrorBar?: Float32Array;
}

export function valuesOf(
  { medium, errorBar }: Answer,
  asked: Quantity | 'auto',
  surroundings: QuantityOptions,
): Values {
  const quantity = asked === 'auto' ? usualQuantity(medium, surroundings) : asked;
  const { eta, etaImag } = toQuantity(medium, quantity, surroundings);
  return {
    quantity,
    values: eta,
    ...(etaImag && { valuesImag: etaImag }),
    ...(errorBar && { valuesErrorBar: errorBarOf(medium, errorBar, quantity, surroundings) }),
  };
}
