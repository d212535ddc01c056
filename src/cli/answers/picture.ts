// The picture of stored answers. That of `reconstruct --plot` comes from the file too, since an earlier run may have made them.
import { basename, extname } from 'node:path';
import type { DatasetShard } from '../../core/shard.js';
import { QUANTITIES, type Quantity, type QuantityOptions } from '../../inverse/quantity.js';
import type { StoredAnswers } from '../../io/read/answers.js';
import type { Sheet } from '../../jobs/picture.js';
import { bathIn } from '../../jobs/stored-bath.js';
import type { plotVolume } from '../../jobs/volume-picture.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import { combined } from '../../numerics/vectors.js';
import { isVolume } from '../footprint.js';
import type { Outcome } from './outcome.js';

const PICTURED_SAMPLES = 4;
const NUMBER = /\{(sample|slice)\}/i;

export const formatOf = (path: string): 'png' | 'svg' =>
  extname(path).toLowerCase() === '.svg' ? 'svg' : 'png';

/** The first samples, or some all along a stack, whose first slices often lie beside the object, or a series of changes. */
export function usualSamples(answers: StoredAnswers, isStack = false): number[] {
  const { count } = answers;
  const { constants, extra } = answers.read(0);
  const length = Math.min(count, PICTURED_SAMPLES);
  const isSpread = isStack || constants.slice_pitch || extra.changed;
  return Array.from({ length }, (_, i) =>
    isSpread ? Math.floor(((i + 0.5) * count) / length) : i,
  );
}

/** Where the answers of a file came from. */
export interface Origin {
  inputs: string[];
  /** The index of the first in the whole dataset. */
  first: number;
  /** How many samples the inputs hold, if that is known. */
  total?: number;
}

/** That of a sample's own file, if it had one. `number` is what a pattern or a table gave it. */
export function nameOf(
  index: number,
  number: number | undefined,
  { inputs, total }: Omit<Origin, 'first'>,
): string | undefined {
  const stem = (path: string): string => basename(path, extname(path));
  if (number === undefined)
    return total! > 1 && inputs.length === total ? stem(inputs[index]) : undefined;
  const pattern = inputs.length === 1 ? stem(inputs[0]) : '';
  return NUMBER.test(pattern) ? pattern.replace(NUMBER, String(number)) : `number ${number}`;
}

/** `bath` replaces the file's own. */
export function sheetOf(
  answers: StoredAnswers,
  place: number,
  origin: Origin,
  bath?: QuantityOptions,
): Sheet {
  const { medium, extra, constants } = answers.read(place);
  const index = origin.first + place;
  const { referenceFrequency: frequency = constants.reference_frequency } = medium;
  const known = bath ?? bathIn(constants);
  const stored = QUANTITIES.map((name) => [name, extra[name.replace('-', '_')]]).filter(
    ([, map]) => map,
  );
  const less = (map?: Float32Array, change?: Float32Array) =>
    map && change ? combined(map, -1, change) : map;
  const name = nameOf(index, extra.sample_number?.[0], origin);
  return {
    medium,
    index,
    name: name ?? (answers.count > 1 || index > 0 ? `sample ${index}` : undefined),
    errorBar: extra.error_bar,
    echo: extra.echo,
    baseline: extra.eta_change && {
      ...medium,
      eta: less(medium.eta, extra.eta_change)!,
      etaImag: less(medium.etaImag, extra.eta_imag_change),
    },
    trusted: extra.trusted?.[0] !== 0,
    surroundings: { ...known, frequency: frequency ?? known?.frequency },
    ...(!known && medium.domain?.unit && { stored: Object.fromEntries(stored) }),
  };
}

/** The answers as one volume, if they are the slices of one. */
export function storedVolume(
  answers: StoredAnswers,
  bath?: QuantityOptions,
): Parameters<typeof plotVolume>[0] | undefined {
  const { z, constants } = answers.read(0);
  if (z?.length !== answers.count) return undefined;
  const { medium, surroundings, trusted } = sheetOf(answers, 0, { inputs: [], first: 0 }, bath);
  const { size, domain = { side: 1 } } = medium;
  const eta = new Float32Array(z.length * size ** 2);
  for (let slice = 0; slice < z.length; slice++)
    eta.set(answers.read(slice).medium.eta, slice * size ** 2);
  const volume = { size, slices: z.length, slicePitch: constants.slice_pitch, eta, domain };
  return { volume, z: Float64Array.from(z), surroundings, trusted };
}

export async function writePicture(
  flags: { out: string; plot: string; inputs: string[]; quantity?: Quantity },
  answers: StoredAnswers,
  part: DatasetShard,
  outcomes: readonly Outcome[],
): Promise<void> {
  const { out, plot, inputs, quantity } = flags;
  const origin = { inputs, first: part.first, total: part.whole.count };
  const sheets = usualSamples(answers, isVolume(out)).map((place) => ({
    ...sheetOf(answers, place, origin),
    // The bath of a new file is known, even if it is the plain one that needs no constants.
    stored: undefined,
    truth: part.read(place).medium,
    error: outcomes[place].error,
  }));
  const shown = quantity && sheets[0].baseline ? (`${quantity}-change` as const) : quantity;
  const { plotSheets } = await import('../../jobs/picture.js');
  await writeFileAtomic(plot, plotSheets(sheets, { quantity: shown, format: formatOf(plot) }));
}
