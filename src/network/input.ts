// From a measurement to what a network takes.
import { checkMeasurement } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { isRing } from '../core/geometry.js';
import type { Measurement, RingMeasurement } from '../core/types.js';
import { optionValues } from '../core/wording.js';
import { toFarField } from '../forward/index.js';
import type { ModelConfig, Problem } from './types.js';

/** For data that a network cannot take. A method refuses the options of a network. */
export const WITHOUT_NETWORK = {
  method: 'fwi',
  model: undefined,
  stages: undefined,
  backend: undefined,
};

const otherMethods = (): string =>
  `${optionValues(WITHOUT_NETWORK)} or ${optionValues({ method: 'fbp' })}`;

export function refuseUnknowns(measurement: Measurement): void {
  checkMeasurement(measurement);
  const { calibrate, fromTotal, incident, known, phaseless } = measurement;
  // What is left of a drift is too small to matter.
  const drift = calibrate === 'source' && fromTotal && incident;
  if ((!calibrate || drift) && !known && !phaseless) return;
  const message = `A network can neither find unknown ${measurement.phaseless ? 'phases' : 'factors'} nor use a known medium. Use ${optionValues(WITHOUT_NETWORK)}.`;
  throw new InputError('model-mismatch', message, { remedy: WITHOUT_NETWORK });
}

export function requireRing(measurement: Measurement): RingMeasurement {
  refuseUnknowns(measurement);
  if (isRing(measurement)) return measurement;
  throw new InputError(
    'model-mismatch',
    'This network needs plane waves and receivers evenly spaced on a full ring, and these data come from another rig. ' +
      `Use ${otherMethods()}, or train a network for the rig with ${optionValues({ model: 'cascade' })}.`,
    { remedy: WITHOUT_NETWORK },
  );
}

/** Where each of the problem's frequencies lies in the measurement, which may hold more; −1 if nowhere. */
export function frequencyPositions(
  problem: Pick<Problem, 'frequencies'>,
  { frequencies }: Pick<Measurement, 'frequencies'>,
): number[] {
  return problem.frequencies.map((wanted) =>
    frequencies.findIndex((frequency) => Math.abs(frequency / wanted - 1) < 1e-5),
  );
}

/** The same, for a measurement that must suit the problem. */
export function matchFrequencies(
  problem: Problem,
  { angles, frequencies }: RingMeasurement,
): number[] {
  const positions = frequencyPositions(problem, { frequencies });
  if (angles === problem.angles && !positions.includes(-1)) return positions;
  throw new InputError(
    'model-mismatch',
    `The model (size ${problem.size}) takes ${problem.angles} angles at frequencies ${problem.frequencies.join(', ')}, ` +
      `but the data have ${angles} angles at frequencies ${frequencies.join(', ')}. ` +
      `Train a model on such data, or use ${otherMethods()}.`,
    {
      model: { angles: problem.angles, frequencies: problem.frequencies },
      data: { angles, frequencies },
      remedy: WITHOUT_NETWORK,
    },
  );
}

/** Scaled far-field data, [frequency · re/im, source, receiver]. */
export function networkInput(
  config: Pick<ModelConfig, keyof Problem | 'scales'>,
  measurement: RingMeasurement,
  input = new Float32Array(2 * config.frequencies.length * config.angles ** 2),
): Float32Array {
  const positions = matchFrequencies(config, measurement);
  const { data } = measurement.radius === Infinity ? measurement : toFarField(measurement);
  const pairs = config.angles ** 2;
  positions.forEach((position, f) => {
    const scale = 1 / config.scales.data[f];
    for (let pair = 0, from = 2 * position * pairs; pair < pairs; pair++, from += 2) {
      input[2 * f * pairs + pair] = scale * data[from];
      input[(2 * f + 1) * pairs + pair] = scale * data[from + 1];
    }
  });
  return input;
}
