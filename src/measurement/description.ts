// One measurement under the options that say what it is: its rig, its calibration and what is known to be in place.
import type { Warning } from '../core/errors.js';
import type { Measurement, RigDescription } from '../core/types.js';
import { combined } from '../numerics/vectors.js';
import { CALIBRATION_OPTIONS } from './calibrate.js';
import { withRig } from './given-rig.js';
import { incidentData } from './incident.js';
import { calibrateSeries, type Recording, type SeriesOptions } from './series.js';
import { RIG_STATEMENTS, statesRig } from './statements.js';

export interface DescriptionOptions extends SeriesOptions {
  /** Replaces the measurement's own geometry, as it does for a file. */
  rig?: Partial<RigDescription>;
}

export const DESCRIPTION_OPTIONS = {
  ...CALIBRATION_OPTIONS,
  ...RIG_STATEMENTS,
  timeConvention: 1,
  delay: 1,
  rig: 1,
} as const;

/** Data from total fields hold a first guess at their factors, which these options would have changed. */
function needsTotalsAgain(given: Measurement, options: DescriptionOptions): boolean {
  const { fromTotal, incident } = given;
  if (!fromTotal || incident || options.total || options.empty) return false;
  return statesRig(options) || !!(options.timeConvention ?? options.calibrate ?? options.delay);
}

type Described = { measurement: Measurement; warnings: Warning[] };

/**
 * Describes any measurement with the antennas and frequencies of `like`, and fits an empty measurement only once.
 * The warnings leave out what the measurement itself says of its premises.
 */
export async function describer(
  like: Measurement,
  options: DescriptionOptions & { signal?: AbortSignal },
): Promise<(given: Measurement) => Described> {
  if (needsTotalsAgain(like, options)) {
    const totalsOf = (given: Measurement): Measurement => ({
      ...given,
      data: combined(given.data, 1, incidentData(given)),
      fromTotal: undefined,
      phaseless: undefined,
    });
    const { calibrate = like.calibrate, phaseless = like.phaseless } = options;
    const describe = await describer(totalsOf(like), {
      ...options,
      total: true,
      calibrate,
      phaseless,
    });
    return (given) => describe(totalsOf(given));
  }
  let placed = withRig('The measurement', like, options.rig);
  const alone: Recording = { acquisition: placed, count: 1, read: () => ({ measurement: placed }) };
  const warnings: Warning[] = [];
  const onWarning = (warning: Warning): void => void warnings.push(warning);
  const [calibrated] = await calibrateSeries([alone], { ...options, onWarning });
  return (given) => {
    placed = withRig('The measurement', given, options.rig);
    const { measurement } = calibrated.read(0);
    const isPremise = ({ code, message }: Warning): boolean =>
      code === 'assumed' || !!measurement.doubts?.some((doubt) => doubt.message === message);
    return { measurement, warnings: warnings.splice(0).filter((warning) => !isPremise(warning)) };
  };
}

export const described = async (
  ...[given, options]: Parameters<typeof describer>
): Promise<Described> => (await describer(given, options))(given);
