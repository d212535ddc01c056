// What the solver should warn of in a medium.
import type { Warning } from '../core/errors.js';
import type { Medium } from '../core/types.js';
import { optionName, percent } from '../core/wording.js';
import { largestMagnitude } from '../numerics/vectors.js';
import { MAX_SIZE } from './operator.js';
import type { UnitRig } from './rig.js';

/** Nodes a wavelength, inside the medium, below which errors pass a few percent. */
export const MIN_SAMPLING = 5;

/** The largest |1 + η|, and at least the background's 1. */
function peakOf({ eta, etaImag }: Medium): number {
  let square = 1;
  for (let i = 0; i < eta.length; i++)
    square = Math.max(square, (1 + eta[i]) ** 2 + (etaImag ? etaImag[i] ** 2 : 0));
  return Math.sqrt(square);
}

function liesInMedium([x, y]: number[], { size, eta, etaImag }: Medium): boolean {
  const [column, row] = [x, y].map((p) => Math.round((p + 0.5) * (size - 1)));
  if (Math.min(column, row) < 0 || Math.max(column, row) >= size) return false;
  return Boolean(eta[row * size + column] || etaImag?.[row * size + column]);
}

/** A node amplifies if its gain is more than this share of the largest contrast. Less may be rounding. */
const LEAST_GAIN = 1e-3;

/** Im k²(1 + η) over Re k² at each node, which is negative where the medium amplifies. */
export function lossOf({ eta, etaImag }: Medium, decay: number): Float32Array {
  const tangent = (2 * decay) / (1 - decay ** 2);
  return eta.map((value, i) => (etaImag?.[i] ?? 0) + tangent * (1 + value));
}

/** The codes of the warnings that an inversion gives of its own answer. */
export const ABOUT_THE_ANSWER = ['under-sampled', 'density-jump'];

function amplifying(subject: string): Warning {
  return {
    code: 'amplifying',
    message:
      `${subject} amplifies the wave: its imaginary part has the sign of gain. That is usually a file in the other time ` +
      `convention, where loss is negative. If so, give ${optionName('timeConvention')} as "exp(+iwt)".`,
  };
}

function amplifies(medium: Medium, rigs: UnitRig[]): boolean {
  if (!medium.etaImag) return false;
  const least =
    LEAST_GAIN * Math.max(largestMagnitude(medium.eta), largestMagnitude(medium.etaImag));
  const decay = rigs.reduce((most, rig) => Math.max(most, rig.decay), 0);
  return lossOf(medium, decay).some((loss) => loss < -least);
}

/** The share of the data that a jump in density may get wrong without a warning. */
const TOLERATED_JUMP_ERROR = 0.1;

/** The largest ratio across a cut cell, of the density or, for TE waves, of the permittivity. */
function largestJump({ size, eta, etaImag, density }: Medium, transverse?: boolean): number {
  const values = transverse
    ? eta.map((value, i) => Math.hypot(1 + value, etaImag?.[i] ?? 0))
    : density;
  let most = 1;
  values?.forEach((value, node) => {
    for (const other of [
      node % size < size - 2 ? values[node + 2] : value,
      values[node + 2 * size] ?? value,
    ])
      most = Math.max(most, value / other, other / value);
  });
  return most;
}

function jumpWarnings(medium: Medium, transverse?: boolean): Warning[] {
  const ratio = largestJump(medium, transverse);
  // The error is of first order. This follows the series for a disc that fills half the domain.
  const error = (2 * (ratio + 1 / ratio - 2)) / medium.size;
  if (error <= TOLERATED_JUMP_ERROR) return [];
  const size = Math.ceil((medium.size * error) / TOLERATED_JUMP_ERROR);
  const message =
    `The ${transverse ? 'permittivity' : 'density'} jumps by a factor of ${Number(ratio.toPrecision(2))}, which this grid holds only to about ` +
    `${percent(Math.min(error, 1))}. A size of ${size} would bring that to ${percent(TOLERATED_JUMP_ERROR)}.`;
  return [{ code: 'density-jump', message, ...(size <= MAX_SIZE && { remedy: { size } }) }];
}

export function findWarnings(medium: Medium, rigs: UnitRig[]): Warning[] {
  const warnings = amplifies(medium, rigs) ? [amplifying('The medium')] : [];
  const omega = rigs.reduce((highest, rig) => Math.max(highest, rig.omega), 0);
  const wavelengths = (omega * Math.sqrt(peakOf(medium))) / (2 * Math.PI);
  const sampling = (medium.size - 1) / wavelengths;
  if (sampling < MIN_SAMPLING) {
    const size = Math.ceil(MIN_SAMPLING * wavelengths) + 1;
    warnings.push({
      code: 'under-sampled',
      message:
        `The grid has only ${(Math.floor(10 * sampling) / 10).toFixed(1)} nodes a wavelength inside the medium at the highest ` +
        `frequency, so the result is inaccurate. Use a size of at least ` +
        `${size}, or a lower frequency.`,
      ...(size <= MAX_SIZE && { remedy: { size } }),
    });
  }
  warnings.push(...jumpWarnings(medium, rigs[0].transverse));
  for (const role of ['sources', 'receivers'] as const) {
    const waves = rigs[0][role];
    if ('positions' in waves && waves.positions.some((point) => liesInMedium(point, medium))) {
      warnings.push({
        code: `${role}-in-medium`,
        message: `Some ${role} lie inside the medium, where the grid resolves their near field less accurately.`,
      });
    }
  }
  return warnings;
}
