// Which of the faults that frames show may be assumed.
import type { Warning } from '../../core/errors.js';
import type { Assumption } from '../../core/premises.js';
import { adviceFor } from '../../measurement/statements.js';

/** The others become doubts. `stated` are the options that the caller, the rig or the format gave. */
export function sortFaults(
  faults: Assumption[],
  stated: string[],
  asGiven?: boolean,
): { assumed: Assumption[]; doubts: Warning[] } {
  const refutedBy = ({ options }: Assumption): string[] => stated.filter((name) => name in options);
  const assumed = faults.filter((fault) => !asGiven && refutedBy(fault).length === 0);
  const doubts = faults
    .filter((fault) => !assumed.includes(fault))
    .map((fault): Warning => {
      const { cause, message, options: remedy } = fault;
      const refuted = refutedBy(fault);
      return {
        code: 'poor-fit',
        cause,
        message: `${message} ${adviceFor(remedy, refuted)}`,
        remedy,
        ...(refuted.length > 0 && { refuted }),
      };
    });
  return { assumed, doubts };
}
