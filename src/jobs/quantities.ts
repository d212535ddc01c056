// An answer in the quantity that the user measures.
import { type Assumption, optionsOf } from '../core/premises.js';
import type { ErrorBars, Measurement, Medium } from '../core/types.js';
import type { Answer } from '../inverse/method.js';
import {
  errorBarOf,
  lossQuantity,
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

export type QuantityMaps = Partial<Record<Quantity, Float32Array>>;

export interface Values {
  /** The one that was chosen. */
  quantity?: Quantity;
  /** That quantity, [y, x]. */
  values?: Float32Array;
  /** Its imaginary part, for an absorbing medium. */
  valuesImag?: Float32Array;
  /** `errorBar` in its terms. */
  valuesErrorBar?: Float32Array;
  /** The same for `etaImag`, `density`, the loss beside that quantity, and each of `quantities`. */
  errorBars?: ErrorBars['errorBars'] & QuantityMaps;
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

/** The bars round some quantities, if the answer has any. */
export function barsOfQuantities(
  { medium, errorBar, errorBars }: Pick<Answer, 'medium' | keyof ErrorBars>,
  names: Quantity[],
  surroundings: QuantityOptions,
): QuantityMaps | undefined {
  const barOf = (name: Quantity): Float32Array =>
    errorBarOf(medium, { errorBar: errorBar!, errorBars }, name, surroundings);
  return errorBar && Object.fromEntries([...new Set(names)].map((name) => [name, barOf(name)]));
}

/** The quantity that was `asked` for, and those that describe the answer's material. Echoes have none. */
export function inQuantities(
  answer: Answer,
  asked: Quantity | 'auto' | undefined,
  surroundings: QuantityOptions,
): Values & Properties {
  const { medium, echo } = answer;
  if (echo) return {};
  const quantity = asked === 'auto' ? usualQuantity(medium, surroundings) : asked;
  const { eta: values, etaImag } = toQuantity(medium, quantity ?? 'eta', quantity && surroundings);
  const properties = propertiesOf(medium, surroundings);
  const loss = quantity && lossQuantity(medium, quantity, surroundings);
  const names = [quantity, loss, ...Object.keys(properties.quantities ?? {})].filter(Boolean);
  const bars = barsOfQuantities(answer, names as Quantity[], surroundings);
  const others = { ...answer.errorBars, ...bars };
  delete others.eta;
  return {
    ...(quantity && {
      quantity,
      values,
      ...(etaImag && { valuesImag: etaImag }),
      ...(bars && { valuesErrorBar: bars[quantity] }),
    }),
    ...properties,
    ...(Object.keys(others).length > 0 && { errorBars: others }),
  };
}
