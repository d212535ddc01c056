// A dataset from its files and from those that its options name: the rig, the empty measurement and a known medium.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Dataset, Measurement, Medium } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { createCalibration } from '../../measurement/calibrate.js';
import type { ByteSource } from '../bytes/source.js';
import { parseRig, toRigDescription } from '../formats/rig-json.js';
import { concatenate } from './concatenate.js';
import type { Part } from './measurements.js';
import { mediaFrom, partsOf, warnOfUnusedContrast, withCatalogs } from './open.js';
import { checkReadOptions, type Reading, type ReadOptions } from './options.js';

/** Opens what stands for a file. The caller closes it. */
export type Opener<File> = (file: File) => ByteSource;

function isFile(value: unknown): boolean {
  return (
    typeof value === 'string' ||
    ArrayBuffer.isView(value) ||
    value instanceof ArrayBuffer ||
    'bytes' in Object(value)
  );
}

/** Checks the options, and reads their rig. */
export function toReading<File>(options: ReadOptions<File>, open: Opener<File>): Reading {
  checkReadOptions(options);
  const { rig } = options;
  if (isFile(rig)) return { ...options, rig: parseRig(open(rig as File), 'partial') };
  return { ...options, rig: rig === undefined ? undefined : toRigDescription(rig, 'partial') };
}

function checkSingle(name: string, count: number, what: string): void {
  if (count !== 1)
    throw new InputError('bad-shape', `${name} holds ${count} ${what}, where one is needed.`, {
      file: name,
    });
}

/** The medium of a file that must hold exactly one. */
export async function oneMediumFrom(
  source: ByteSource,
  { onWarning }: Pick<Reading, 'onWarning'>,
): Promise<Medium> {
  const media = await mediaFrom([source], { onWarning });
  try {
    checkSingle(source.name, media.count, 'media');
    return media.read(0);
  } finally {
    media.close();
  }
}

/** A file that has no geometry of its own takes the measurement's. */
function emptyFrom(
  source: ByteSource,
  { acquisition }: Part,
  options: Reading,
): Promise<Measurement> {
  const rig =
    'rig' in acquisition ? { ...acquisition.rig, missing: options.rig?.missing } : undefined;
  const reading = { ...options, rig, variable: options.variable?.split(',')[0] };
  return withCatalogs([source], reading, (catalogs, release) => {
    const [part] = partsOf(catalogs, reading);
    checkSingle(source.name, part.count, 'samples');
    const { measurement } = part.read(0);
    release();
    return measurement;
  });
}

function warnIfUncalibrated({ name, recorded }: Part, options: Reading): void {
  if (!recorded || options.empty || options.total || options.calibrate) return;
  const message =
    `${name} holds ${recorded}, which are usually total fields of unknown scale, and are read here as the scattered field. ` +
    `Give ${optionName('empty')}, or else ${optionName('total')}.`;
  warn(options, { code: 'uncalibrated', message });
}

async function calibrated<File>(
  parts: Part[],
  options: Reading,
  open: Opener<File>,
): Promise<Part[]> {
  const empty = isFile(options.empty)
    ? await emptyFrom(open(options.empty as File), parts[0], options)
    : (options.empty as Measurement | undefined);
  const known = isFile(options.known)
    ? await oneMediumFrom(open(options.known as File), options)
    : (options.known as Medium | undefined);
  warnIfUncalibrated(parts[0], options);
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  const results: Part[] = [];
  for (const part of parts) {
    const calibrate = await createCalibration(
      part.acquisition,
      { ...options, empty, known },
      count,
    );
    const read: Part['read'] = (index) => {
      const sample = part.read(index);
      return { ...sample, measurement: calibrate(sample.measurement) };
    };
    // Files that differ only in frequencies that are not selected still form one dataset.
    const frequencies = options.select?.toSorted((a, b) => a - b) ?? part.acquisition.frequencies;
    results.push({ ...part, acquisition: { ...part.acquisition, frequencies }, read });
  }
  return results;
}

export async function datasetFrom<File>(
  sources: ByteSource[],
  given: ReadOptions<File>,
  open: Opener<File>,
): Promise<Dataset> {
  const options = toReading(given, open);
  return withCatalogs(sources, options, async (catalogs, release) => {
    warnOfUnusedContrast(catalogs, options);
    return concatenate(await calibrated(partsOf(catalogs, options), options, open), release);
  });
}
