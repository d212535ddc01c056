// What the caller is told of the driver's work.
import type { Answer } from '../inverse/method.js';
import type { MethodName } from '../inverse/methods.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import type { Attempt, Attempts } from './attempt.js';

export interface AttemptRecord {
  method: MethodName | 'network' | 'difference';
  /** The network's name, if it is a shipped one. */
  model?: string;
  /** Why it ran, unless it was named or was the first choice. */
  reason?: string;
  /** For a rough inversion on a small grid: the causes that it tested, joined by ` and `, or `none` for the plain one that such trials must beat. */
  trialOf?: string;
  /** It was for the scan before a change. */
  ofBaseline?: boolean;
  /** The causes that were assumed for it, if any. */
  assuming?: string[];
  /** The root mean square over the frequencies, if it was found. */
  misfit?: number;
  /** It made the answer. */
  chosen: boolean;
}

export interface Outcome extends Omit<Answer, 'doubt' | 'corrected' | 'predicted'> {
  /** What made the answer. */
  method: AttemptRecord['method'];
  /** That network's name, if it is a shipped one. */
  model?: string;
  /** Why waveform inversion finished the job of `universal`, if it did. There is then no error bar. */
  handedOver?: string;
  /** What made the answer that waveform inversion refined, if it refined one. */
  refined?: Pick<AttemptRecord, 'method' | 'model'>;
  /** Every run of a method, in order. */
  attempts: AttemptRecord[];
}

const namesOf = ({ method: { name, model } }: Attempt) => ({
  method: name as AttemptRecord['method'],
  ...(model && { model }),
});

export function outcomeOf(best: Attempt, { all }: Attempts): Outcome {
  const { medium, report, echo, errorBar, stage } = best.answer;
  const { reason: handedOver } =
    (best.method.name !== 'network' &&
      all.find((one) => one.handsOver && one.basis === best.basis)) ||
    {};
  const refined =
    best.problem.options.refine &&
    best.method.name === 'fwi' &&
    all.find((one) => one.basis === best.basis && !one.trialOf && one.method.name !== 'fwi');
  return {
    medium,
    ...(echo && { echo }),
    ...(errorBar && { errorBar }),
    ...(stage !== undefined && { stage }),
    ...(report && { report }),
    ...namesOf(best),
    ...(handedOver && { handedOver }),
    ...(refined && { refined: namesOf(refined) }),
    attempts: all.map((attempt) => {
      const { reason, trialOf, scored, basis } = attempt;
      return {
        ...namesOf(attempt),
        ...(reason && { reason }),
        ...(trialOf && { trialOf }),
        ...(basis?.assumed[0] && { assuming: basis.assumed.map(({ cause }) => cause) }),
        ...(scored && { misfit: rootMeanSquare(scored.misfit) }),
        chosen: attempt === best,
      };
    }),
  };
}
