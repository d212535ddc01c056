// From a camera's frames to one volume. Each sample is a row of all the frames.
import { checkChoice, checkMeasurement, checkPositive } from '../core/checks.js';
import { asDataset } from '../core/dataset.js';
import { digest } from '../core/digest.js';
import { badOption, InputError } from '../core/errors.js';
import { sliceHeights, sliceOf } from '../core/geometry.js';
import type { Assumption } from '../core/premises.js';
import { asOneTask } from '../core/progress.js';
import { breathe, warn } from '../core/task.js';
import type { Report, RigMeasurement, TaskOptions, Volume } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { refuseStrayOptions } from '../driver/choice.js';
import { checkRig } from '../forward/rig.js';
import { isScanned } from '../forward/views.js';
import { checkMethodOptions } from '../inverse/methods.js';
import { toProblem } from '../inverse/problem.js';
import {
  checkQuantity,
  QUANTITIES,
  type QuantityOptions,
  surroundingsOf,
  toQuantity,
  usualQuantity,
} from '../inverse/quantity.js';
import type { Undecided } from '../inverse/volume/coverage.js';
import { toFrames } from '../inverse/volume/frames.js';
import { checkFits, type LayoutOptions } from '../inverse/volume/layout.js';
import { rytov3d, VOLUME_OPTIONS, type VolumeOptions } from '../inverse/volume/method.js';
import { otherConvention } from '../measurement/convention.js';
import {
  described,
  DESCRIPTION_OPTIONS,
  type DescriptionOptions,
} from '../measurement/description.js';
import { asRig } from '../measurement/pairs.js';
import { statementsOf } from '../measurement/statements.js';
import type { Values } from './quantities.js';
import type { Samples } from './reconstruct-all.js';
import type { ReconstructOptions } from './reconstruct-options.js';
import type { Reconstruction } from './reconstruct.js';
import { oncePerCode } from './warnings.js';

export interface ReconstructVolumeOptions
  extends
    VolumeOptions,
    DescriptionOptions,
    Pick<ReconstructOptions, 'trust' | 'quantity' | 'speed'>,
    TaskOptions {
  method?: 'rytov-3d';
  /** The most bytes to use. A volume that needs more is refused at once. */
  memory?: number;
}

export interface VolumeReconstruction extends Pick<Values, 'quantity'> {
  volume: Volume;
  /** The volume as `quantity`, [z, y, x]. */
  values?: Float32Array;
  /** The height of each slice. */
  z: Float64Array;
  method: 'rytov-3d';
  frequencies: number[];
  /** ‖modelled − measured‖ / ‖measured‖ of the frames' complex phase. Absent with `trust: false`. */
  misfit?: number;
  /** False when the volume does not explain its frames, or is in doubt all the same. Absent when `misfit` is. */
  trusted?: boolean;
  /** What had to be assumed. It is empty for sound data. */
  assumed: Assumption[];
  undecided: Undecided;
  report: Report;
  /** The medium round the object, as `toQuantity` takes it. */
  surroundings: QuantityOptions;
}

type Options = ReconstructVolumeOptions & LayoutOptions;

/** Runs `invertRows`, in this thread or another. */
export type RowInverter = (
  rows: RigMeasurement[],
  options: Options,
) => Promise<VolumeReconstruction>;

const OWN_OPTIONS = {
  method: 1,
  trust: 1,
  quantity: 1,
  speed: 1,
  memory: 1,
  addressable: 1,
  slicePerRow: 1,
};

/** The first row is enough to refuse a volume that is too large. */
async function readRows(samples: Samples, options: Options): Promise<RigMeasurement[]> {
  const dataset = asDataset(samples);
  const { signal } = options;
  const onWarning = oncePerCode(options);
  const isDescribed = Object.keys(DESCRIPTION_OPTIONS).some(
    (name) => name !== 'asGiven' && options[name as keyof Options] !== undefined,
  );
  const rows: RigMeasurement[] = [];
  let instrument: string | undefined;
  for (let index = 0; index < dataset.count; index++) {
    await breathe(signal);
    const given = dataset.read(index).measurement;
    checkMeasurement(given);
    const { measurement, warnings = [] } = isDescribed
      ? await described(given, options)
      : { measurement: given };
    warnings.forEach(onWarning);
    const row = asRig(measurement);
    const { rig, frequencies } = row;
    if (index === 0) {
      checkRig(rig);
      const reason = rytov3d.refuses!({ recorded: row, measurement: row, options });
      if (reason)
        throw badOption('method', `The method ${rytov3d.name} cannot take these data. ${reason}`);
      if (dataset.count === 1) toProblem(row, {});
      checkFits({ rig, frequencies, rowCount: dataset.count }, options);
    }
    if ((instrument ??= digest([rig, frequencies])) !== digest([rig, frequencies])) {
      const message = `Sample ${index} has another rig or other frequencies than those before it, so they are no rows of the same frames.`;
      throw new InputError('bad-shape', message, { sample: index });
    }
    rows.push(row);
  }
  if (rows.length === 0) throw new InputError('bad-shape', 'A volume needs at least one row.');
  return rows;
}

export const invertRows: RowInverter = async (rows, options) => {
  const { settleVolume } = await import('../driver/volume/index.js');
  const [first] = rows;
  const { rig, frequencies, tolerance, assumed: onReading = [] } = first;
  const { trust = true, quantity, speed } = options;
  const surroundings = surroundingsOf(first, speed);
  if (quantity && quantity !== 'auto') checkQuantity(quantity, surroundings);
  if (rows.length > 1 && !rig.slicePitch && !isScanned(rig)) {
    const message =
      'The rig gives no "slicePitch", so the rows are taken to be as far apart as the columns.';
    warn(options, { code: 'assumed-slice-pitch', message });
  }
  const stated = statementsOf(first, options);
  const settings = { ...options, tolerance, stated, convention: otherConvention(first) };
  const { answer, assumed, trusted, warnings } = await settleVolume(
    toFrames(rows),
    settings,
    options,
  );
  for (const warning of warnings) warn(options, warning);
  const { volume, misfit, report, undecided } = answer;
  const result: VolumeReconstruction = {
    volume,
    z: sliceHeights(volume),
    method: 'rytov-3d',
    frequencies,
    ...(trust && { misfit, trusted }),
    assumed: [...onReading, ...assumed],
    ...{ undecided, report, surroundings },
  };
  if (!quantity) return result;
  const chosen = quantity === 'auto' ? usualQuantity(sliceOf(volume, 0), surroundings) : quantity;
  const values = new Float32Array(volume.eta.length);
  for (let index = 0; index < volume.slices; index++) {
    await breathe(options.signal);
    values.set(
      toQuantity(sliceOf(volume, index), chosen, surroundings).eta,
      index * volume.size ** 2,
    );
  }
  return { ...result, quantity: chosen, values };
};

/** The rows are read in this thread. */
export async function volumeBy(
  invert: RowInverter,
  samples: Samples,
  options: Options = {},
): Promise<VolumeReconstruction> {
  refuseUnknownOptions(options, { ...VOLUME_OPTIONS, ...DESCRIPTION_OPTIONS, ...OWN_OPTIONS });
  const { method = rytov3d.name, quantity = 'auto', memory = 1, speed = 1 } = options;
  checkChoice('method', method, [rytov3d.name]);
  checkChoice('quantity', quantity, [...QUANTITIES, 'auto']);
  if (memory !== Infinity) checkPositive('memory', memory);
  checkPositive('speed', speed);
  checkMethodOptions(options);
  const rows = await readRows(samples, options);
  return asOneTask(options, (task) => invert(rows, task));
}

/** Recovers one volume from a camera's frames, whose rows are the samples. */
export const reconstructVolume = (
  samples: Samples,
  options?: ReconstructVolumeOptions,
): Promise<VolumeReconstruction> => volumeBy(invertRows, samples, options);

/** One slice of a volume, in the form of any other answer. */
export function sliceAnswer(whole: VolumeReconstruction, index: number): Reconstruction {
  const { volume, values, z, method, frequencies, misfit, trusted, assumed, quantity } = whole;
  return {
    medium: sliceOf(volume, index),
    z: z[index],
    ...{ method, frequencies, assumed },
    attempts: [{ method, ...(misfit !== undefined && { misfit }), chosen: true }],
    ...(misfit !== undefined && { misfit: frequencies.map(() => misfit), trusted }),
    ...(values && { quantity, values: sliceOf({ ...volume, eta: values }, index).eta }),
  };
}

/** What `reconstructAll` yields for frames. A turning object has one slice for each sample. */
export async function* volumeSlices(
  invert: RowInverter,
  samples: Samples,
  { skip = 0, ...options }: ReconstructOptions & { skip?: number },
): AsyncGenerator<Reconstruction> {
  const size = options.size ?? asDataset(samples).read(0).medium?.size;
  const whole = await volumeBy(invert, samples, {
    ...volumeOptionsOf(options),
    size,
    slicePerRow: true,
  });
  for (let index = skip; index < whole.volume.slices; index++) yield sliceAnswer(whole, index);
}

/** Refuses the options of `reconstruct` that a volume cannot obey. It is too quick to need checkpoints. */
export function volumeOptionsOf(
  options: ReconstructOptions & { shard?: unknown },
): ReconstructVolumeOptions {
  const given = Object.entries(options).filter(
    ([name, value]) => value !== undefined && !/checkpoint/i.test(name),
  );
  for (const [name, value] of given) {
    if (!value || !['shard', 'refine', 'before'].includes(name)) continue;
    throw badOption(
      name,
      `${name} applies only to slices that are inverted one by one, not to ${rytov3d.name}.`,
    );
  }
  refuseStrayOptions(rytov3d, options);
  return Object.fromEntries(given.filter(([name]) => name !== 'refine'));
}
