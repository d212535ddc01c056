// What must be assumed before the data can be read: that they have no phase or no amplitude, or where their traces should end.
import { InputError } from '../../core/errors.js';
import { sinogramOf } from '../../core/geometry.js';
import type { Assumption } from '../../core/premises.js';
import type { Measurement } from '../../core/types.js';
import { rigOf } from '../../forward/rig.js';
import { areMagnitudes, NO_PHASE } from '../../measurement/phaseless.js';
import { keepsEchoes } from '../../measurement/sweep.js';
import { median } from '../../numerics/vectors.js';
import type { Catalog } from '../arrays/stored.js';
import { parseAxes } from './axes.js';
import { gateFor } from './late-echo.js';
import type { Part } from './measurements.js';
import { partsByFile, partsOf } from './open.js';
import type { Reading } from './options.js';
import { isAmplitude, isPhase } from './polar.js';

/** Nothing if the files cannot be read so. The reading proper then says why. */
function probe<T>(catalogs: Catalog[], options: Reading, look: (first: Part) => T): T | undefined {
  try {
    return look(partsOf(catalogs, { ...options, onWarning() {} })[0]);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function lateEcho(catalogs: Catalog[], options: Reading): Assumption | undefined {
  if (options.asGiven || options.gate || !parseAxes(options).data?.includes('time'))
    return undefined;
  return probe(catalogs, options, ({ acquisition, profile }) =>
    // Delay-and-sum takes only the times that the domain spans.
    'rig' in acquisition && profile && !keepsEchoes(acquisition, options.select)
      ? gateFor(profile(), acquisition.rig, Math.min(...acquisition.frequencies))
      : undefined,
  );
}

/** For files that cannot be read as complex data. */
function lackOfPhase(catalogs: Catalog[], options: Reading): Assumption | undefined {
  if (options.asGiven || options.phaseless !== undefined) return undefined;
  const phaseless = { phaseless: true };
  return probe(catalogs, { ...options, ...phaseless }, ({ acquisition, read }) =>
    rigOf(acquisition).receivers.kind === 'point' && areMagnitudes(read(0).measurement.data)
      ? { cause: 'no-phase', options: phaseless, message: NO_PHASE }
      : undefined,
  );
}

/** A phase is near 0 beside the object, where an amplitude or an intensity is near 1 or far above it. */
function isNearZeroAtEnds({ data }: Measurement, count: number): boolean {
  const ends = [];
  for (let at = 0; at < data.length; at += 2 * count) ends.push(at, at + 2 * count - 2);
  return median(ends.map((at) => Math.hypot(data[at] - 1, data[at + 1]))) < 0.3;
}

/** For a sinogram's files that cannot be read as complex data. */
function lackOfAmplitude(catalogs: Catalog[], options: Reading): Assumption | undefined {
  if (options.asGiven || options.phaseOnly !== undefined || options.phaseless) return undefined;
  const remedy = { phaseOnly: true };
  const message =
    'The data are real, and seem to be a phase alone, so their amplitude is taken as 1.';
  return probe(catalogs, { ...options, ...remedy }, ({ name, acquisition, read }) => {
    const names = [
      options.variable ?? '',
      name.split(/[\\/]/).at(-1)!,
      ...catalogs[0].arrays.map((one) => one.name),
    ];
    const named = names.find((one) => isPhase({ name: one }) || isAmplitude({ name: one }));
    const isOne = named
      ? isPhase({ name: named })
      : isNearZeroAtEnds(read(0).measurement, sinogramOf(acquisition)!.count);
    return isOne ? { cause: 'no-amplitude', options: remedy, message } : undefined;
  });
}

/** The parts of each file, and the options under which they were read. */
export function readAssuming(
  catalogs: Catalog[],
  given: Reading,
): { files: [Catalog, Part[]][]; options: Reading; assumed: Assumption[] } {
  function under(assumption?: Assumption): ReturnType<typeof readAssuming> {
    const options = { ...given, ...assumption?.options };
    const assumed = assumption ? [assumption] : [];
    return { files: partsByFile(catalogs, options), options, assumed };
  }
  try {
    return under(lateEcho(catalogs, given));
  } catch (error) {
    const assumption =
      error instanceof InputError &&
      (lackOfPhase(catalogs, given) ?? lackOfAmplitude(catalogs, given));
    if (assumption) return under(assumption);
    throw error;
  }
}
