// What `reconstruct` keeps of an answer: the arrays for its file, and the rest for its report.
import { digest } from '../../core/digest.js';
import type { Warning } from '../../core/errors.js';
import { relativeError } from '../../core/metrics.js';
import { withoutPremises } from '../../core/premises.js';
import type { Measurement, Sample } from '../../core/types.js';
import { rigOf } from '../../forward/rig.js';
import { lossQuantity, type Quantity, toQuantity } from '../../inverse/quantity.js';
import type { Extra } from '../../io/write/answers.js';
import { surroundingsUnder } from '../../jobs/quantities.js';
import type { Reconstruction } from '../../jobs/reconstruct.js';
import { combined } from '../../numerics/vectors.js';
import type { SampleNote } from '../writing.js';
import { bathConstants } from './bath.js';

/** Stands for an infinite misfit in a file, whose values must be finite. */
const LARGEST_FLOAT32 = 3.4e38;

type Reported =
  'method' | 'model' | 'frequencies' | 'misfit' | 'trusted' | 'report' | 'stage' | 'changed';

/** A journal keeps it as the sample's note. Those of version 2 lack the method, the model and the frequencies. */
export interface Outcome
  extends
    SampleNote,
    Partial<Pick<Reconstruction, Reported | 'handedOver' | 'backend' | 'attempts' | 'assumed'>> {
  /** Against the true medium. */
  error?: number;
  /** Of the answer's domain. */
  unit?: string;
  /** Those given since the answer before. */
  warnings?: Warning[];
}

export const digestSample = ({ measurement, medium }: Sample): string =>
  digest([withoutPremises(measurement), medium?.eta, medium?.etaImag]);

export function outcomeOf(sample: Sample, answer: Reconstruction): Outcome {
  const { medium, method, model, frequencies, misfit, trusted } = answer;
  const { report, stage, handedOver, backend, attempts, assumed, changed } = answer;
  const truth = sample.medium;
  const comparable = !answer.echo && truth?.size === medium.size && truth.eta.some(Boolean);
  return {
    sample: digestSample(sample),
    costly: !!report,
    unit: medium.domain?.unit,
    error: comparable ? relativeError(medium, truth) : undefined,
    ...{
      method,
      model,
      frequencies,
      misfit,
      trusted,
      report,
      stage,
      handedOver,
      backend,
      attempts,
      assumed,
      changed,
    },
  };
}

function changeArrays({ medium, baseline, changed, changes = {} }: Reconstruction): Extra {
  if (!baseline) return {};
  const { etaImag, density } = medium;
  return {
    changed: [Number(changed)],
    ...Object.fromEntries(Object.entries(changes).map(([name, map]) => [`${name}_change`, map])),
    eta_imag_change: etaImag && combined(etaImag, -1, baseline.etaImag ?? etaImag.map(() => 0)),
    density_change: density && combined(density, -1, baseline.density!),
  };
}

/** The arrays to store beside the medium's own. */
export function extraArrays(
  answer: Reconstruction,
  measurement: Measurement,
  { quantity = 'eta', speed, number }: { quantity?: Quantity; speed?: number; number?: number },
): Extra {
  const { medium } = answer;
  const surroundings = surroundingsUnder(answer, measurement, speed);
  const loss = lossQuantity(medium, quantity, surroundings);
  return {
    misfit: answer.misfit?.map((value) => Math.min(value, LARGEST_FLOAT32)),
    trusted: answer.trusted === undefined ? undefined : [Number(answer.trusted)],
    error_bar: answer.errorBar,
    echo: answer.echo,
    sample_number: number === undefined ? undefined : [number],
    ...answer.quantities,
    ...changeArrays(answer),
    ...(quantity !== 'eta' && {
      [quantity]: answer.values,
      [`${quantity}_imag`]: answer.valuesImag,
      [`${quantity}_error_bar`]: answer.valuesErrorBar,
      ...(loss && { [loss]: toQuantity(medium, loss, surroundings).eta }),
    }),
    // A dielectric stores its own.
    reference_frequency: medium.referenceFrequency ? undefined : surroundings.frequency,
    ...bathConstants({
      ...surroundings,
      frequency: medium.referenceFrequency ?? surroundings.frequency,
    }),
    slice_pitch: rigOf(measurement).slicePitch,
  };
}
