// Calibration without phase. Each pair gets a real gain, and its total field the phase of the incident one.
import { badOption, InputError } from '../core/errors.js';
import { bandOf, measuredPairs, pairCounts, sinogramOf } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type { Measurement, Rig, RigMeasurement, TaskOptions } from '../core/types.js';
import { frequencyLabel } from '../core/wording.js';
import { products, quotients } from '../numerics/complex-vectors.js';
import { combined } from '../numerics/vectors.js';
import { fitFactors, misfitAfterFactors } from './factors.js';
import { incidentData, oppositePairs } from './incident.js';
import { masked } from './pairs.js';
import { areMagnitudes, fromDecibels, rephased, withPhaseOf } from './phaseless.js';

/** If a gain for each antenna leaves more than this of an empty measurement's magnitudes, the antennas have beams. */
const BEAM_MISFIT = 0.15;

/** An empty measurement as sources of unit strength would give it. Only beams make that differ from `expected`. */
function calibratedEmpty(
  rig: Rig,
  empty: Float32Array,
  expected: Float32Array,
  measured: Uint8Array,
): Float32Array {
  const { receivers } = pairCounts({ rig });
  const level = withPhaseOf(empty, expected);
  if (
    misfitAfterFactors(expected, level, { kind: 'antennas', receivers, weights: measured }) <
    BEAM_MISFIT
  )
    return expected;
  const field = areMagnitudes(empty) ? level : empty;
  const fit = { kind: 'each-source' as const, receivers, weights: oppositePairs(rig, measured) };
  return products(field, fitFactors(field, expected, fit));
}

export function checkHasMagnitudes(rig: Rig): void {
  if (rig.receivers.kind === 'point') return;
  throw badOption(
    'phaseless',
    `Magnitudes of total fields need receivers at points, and these are ${sinogramOf({ rig }) ? "a sinogram's line" : 'in the far field'}.`,
  );
}

interface Options extends Pick<TaskOptions, 'onWarning'> {
  empty?: Measurement;
  total?: boolean;
  /** The scattering of a medium that was in place. */
  ofKnown?: Float32Array;
}

/** No magnitude is negative, so real values that are can only be levels. */
function onLinearScale(given: Float32Array, measured: Uint8Array, options: Options): Float32Array {
  const values = masked(given, measured);
  if (values.some((value, i) => i % 2 && value) || !values.some((value) => value < 0))
    return values;
  if (values.some((value) => value > 0))
    throw new InputError(
      'bad-value',
      'These real values have both signs, so they are no magnitudes. If they are decibels, end the name of their array or file in "_dB".',
      { option: 'phaseless' },
    );
  const message = 'The magnitudes are negative, so they are taken as decibels.';
  warn(options, { code: 'assumed-decibels', message });
  return masked(fromDecibels(values), measured);
}

/** `given` holds total fields if it has an `empty` one, if `total` says so, or if it is all magnitudes. */
export function withoutPhase(given: RigMeasurement, options: Options): RigMeasurement {
  const { frequencies, rig } = given;
  const measured = measuredPairs(given);
  const measurement = { ...given, phaseless: true };
  const ideal = incidentData(measurement);
  const totals = given.phaseless ? given.data : onLinearScale(given.data, measured, options);
  const empty = options.empty && onLinearScale(options.empty.data, measured, options);
  const ofKnown = options.ofKnown && masked(options.ofKnown, measured);
  if (!empty && !options.total && (given.phaseless || !areMagnitudes(totals)))
    return { ...measurement, data: rephased(totals, ideal) };
  const kind = given.calibrate ?? 'source';
  const [data, incident] = [0, 1].map(() => new Float32Array(totals.length));
  frequencies.forEach((_, f) => {
    const band = (values: Float32Array): Float32Array => bandOf({ frequencies, data: values }, f);
    const expected = ofKnown ? combined(band(ideal), 1, band(ofKnown)) : band(ideal);
    const reference = empty && calibratedEmpty(rig, band(empty), expected, measured);
    const field = withPhaseOf(band(totals), reference ?? expected);
    const gains = reference
      ? quotients(reference, withPhaseOf(band(empty), reference))
      : fitFactors(field, expected, {
          kind,
          receivers: pairCounts(given).receivers,
          weights: measured,
        });
    if (!gains.every(Number.isFinite))
      throw badOption(
        'empty',
        `The empty measurement is zero for a pair at ${frequencyLabel(given, f)}. List that pair under "missing" in the rig.`,
      );
    band(incident).set(
      reference && reference !== expected
        ? combined(reference, -1, combined(expected, -1, band(ideal)))
        : band(ideal),
    );
    band(data).set(combined(products(field, gains), -1, band(incident)));
  });
  return { ...measurement, data, ...(empty ? { incident } : { calibrate: kind, fromTotal: true }) };
}
