// Back-propagation under the Rytov approximation. It takes the complex phase log(total / incident), not the
// scattered field, to be linear in the medium. So it holds for objects that delay the wave by many cycles, as
// long as they bend it little.
import { toMedium } from '../../core/channels.js';
import { checkMeasurement } from '../../core/checks.js';
import { badOption } from '../../core/errors.js';
import { isRing, measuredPairs, sinogramOf } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { Measurement, Medium, RigMeasurement, TaskOptions } from '../../core/types.js';
import { optionValues } from '../../core/wording.js';
import { percent } from '../../core/wording.js';
import { rigOf } from '../../forward/rig.js';
import { withoutEchoes } from '../../measurement/incident.js';
import { runBackProjection } from '../back-projection/index.js';
import { invertDiffraction } from '../diffraction.js';
import type { GridOptions, Invert } from '../method.js';
import { chooseDiffractionSize, prepareMeasurement } from '../setup.js';
import { pointPhases, type RytovData, sinogramPhases } from './lines.js';

export type RytovOptions = GridOptions;

/** A few broken lines leave only faint streaks. */
const MOST_BROKEN = 0.1;

function unbroken({ data, broken }: RytovData, options: TaskOptions): Float32Array {
  if (broken > MOST_BROKEN) {
    const message =
      `The phase could not be unwrapped for ${percent(broken)} of the sources, so the picture may have streaks and wrong values. ` +
      'The object bends the wave too much for the Rytov approximation, or the receivers are too far apart.';
    warn(options, { code: 'phase-jumps', message });
  }
  return data;
}

/** The phase is linear in the refractive index n, so the linear answer is 2(n − 1) and not n² − 1. */
function fromLinear({ eta, etaImag, ...rest }: Medium): Medium {
  return {
    ...rest,
    eta: eta.map((re, i) => re + (re ** 2 - (etaImag?.[i] ?? 0) ** 2) / 4),
    ...(etaImag && { etaImag: etaImag.map((im, i) => im * (1 + eta[i] / 2)) }),
  };
}

async function fromSinogram(
  measurement: RigMeasurement,
  options: RytovOptions & TaskOptions,
): Promise<Medium> {
  const size = chooseDiffractionSize(measurement, options.size);
  const phases = sinogramPhases(measurement);
  const settings = {
    size,
    channels: options.absorbing ? 2 : 1,
    distances: phases.distances,
    signal: options.signal,
  };
  return toMedium(
    await invertDiffraction(measurement, unbroken(phases, options), settings),
    size,
    measurement.rig.domain,
  );
}

function checkUsable(measurement: Measurement): void {
  checkMeasurement(measurement);
  if (rigOf(measurement).receivers.kind === 'far')
    throw badOption(
      'method',
      'rytov needs the total field, which far-field data do not hold. It takes a sinogram, or receivers at points.',
    );
  const remedy = { method: 'fwi' };
  if (measurement.known || (measurement.calibrate && !measurement.fromTotal))
    throw badOption(
      'method',
      `rytov can use no known medium, and find no unknown factors. Use ${optionValues(remedy)}.`,
      remedy,
    );
}

export const runRytov: Invert<RytovOptions> = async (measurement, options) => {
  checkUsable(measurement);
  if (!isRing(measurement) && sinogramOf(measurement))
    return {
      medium: fromLinear(
        await fromSinogram(prepareMeasurement(measurement) as RigMeasurement, options),
      ),
    };
  const data = unbroken(pointPhases(measurement), options);
  const measured = !isRing(measurement) && {
    measured: withoutEchoes(measurement.rig, measuredPairs(measurement)),
  };
  const { medium, report } = await runBackProjection(
    { ...measurement, ...measured, data },
    options,
  );
  return { medium: fromLinear(medium), report };
};
