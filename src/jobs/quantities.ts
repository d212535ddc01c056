// An answer in the quantity that the user measures.
import { type Assumption, optionsOf } from '../core/premises.js';
import type { Measurement } from '../core/types.js';
import type { Answer } from '../inverse/method.js';
import {
  errorBarOf,
  type Quantity,
  type QuantityOptions,
  surroundingsOf,
  toQuantity,
  usualQuantity,
} from '../inverse/quantity.js';
import { withRigStatements } from '../measurement/statements.js';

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

/** The bath and the band of an answer, which may have assumed a loss, or left frequencies out. */
export function surroundingsUnder(
  { assumed = [], frequencies }: { assumed?: Assumption[]; frequencies?: number[] },
  measurement: Measurement,
  speed?: number,
): QuantityOptions {
  const restated = withRigStatements(measurement, optionsOf(assumed));
  return surroundingsOf({ ...restated, ...(frequencies && { frequencies }) }, speed);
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
