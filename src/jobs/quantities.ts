// An answer in the quantity that the user measures.
import { type Assumption, optionsOf } from '../core/premises.js';
import type { Measurement, Medium } from '../core/types.js';
import type { Answer } from '../inverse/method.js';
import {
  errorBarOf,
  type Properties,
  propertiesOf,
  type Quantity,
  type QuantityOptions,
  surroundingsOf,
  toQuantity,
  usualQuantity,
} from '../inverse/quantity.js';
import { withRigStatements } from '../measurement/statements.js';
import { combined } from '../numerics/vectors.js';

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

/** How much `quantity` has risen since the `baseline`, which has the medium's grid. */
export function changeOf(
  medium: Medium,
  baseline: Medium,
  quantity: Quantity,
  surroundings: QuantityOptions,
): Pick<Medium, 'eta' | 'etaImag'> {
  const [after, before] = [medium, baseline].map((one) => toQuantity(one, quantity, surroundings));
  const { etaImag = after.etaImag?.map(() => 0) } = before;
  return {
    eta: combined(after.eta, -1, before.eta),
    ...(after.etaImag && { etaImag: combined(after.etaImag, -1, etaImag!) }),
  };
}

function valuesOf(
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

/** The quantity that was `asked` for, and those that describe the answer's material. Echoes have none. */
export const inQuantities = (
  answer: Answer,
  asked: Quantity | 'auto' | undefined,
  surroundings: QuantityOptions,
): Values & Properties =>
  answer.echo
    ? {}
    : {
        ...(asked && valuesOf(answer, asked, surroundings)),
        ...propertiesOf(answer.medium, surroundings),
      };
