// What `reconstruct` keeps of an answer for its report.
import { digest } from '../../core/digest.js';
import type { Warning } from '../../core/errors.js';
import { relativeError } from '../../core/metrics.js';
import { withoutPremises } from '../../core/premises.js';
import type { Sample } from '../../core/types.js';
import type { Reconstruction } from '../../jobs/reconstruct.js';
import type { SampleNote } from '../writing.js';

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
