// A dataset from its files and from those that its options name: the rig, the empty measurement and a known medium.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Dataset, Measurement, Medium } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { createCalibration } from '../../measurement/calibrate.js';
import { chooseFrequencies } from '../../measurement/sweep.js';
import type { Catalog } from '../arrays/stored.js';
import type { ByteSource } from '../bytes/source.js';
import { parseRig, toRigDescription } from '../formats/rig-json.js';
import { concatenate } from './concatenate.js';
import { emptiesIn } from './empty.js';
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
    'bytes' in Object(value) ||
    'pattern' in Object(value)
  );
}

/** Checks the options, and reads their rig. */
export function toReading<File>(options: ReadOptions<File>, open: Opener<File>): Reading {
  checkReadOptions(options);
  const { rig } = options;
  if (isFile(rig)) return { ...options, rig: parseRig(open(rig as File), 'partial') };
  return { ...options, rig: rig === undefined ? undefined : toRigDescription(rig, 'partial') };
}

/** The medium of a file that must hold exactly one. */
export async function oneMediumFrom(
  source: ByteSource,
  { onWarning }: Pick<Reading, 'onWarning'>,
): Promise<Medium> {
  const media = await mediaFrom([source], { onWarning });
  try {
    if (media.count === 1) return media.read(0);
    const message = `${source.name} holds ${media.count} media, where one is needed.`;
    throw new InputError('bad-shape', message, { file: source.name });
  } finally {
    media.close();
  }
}

function warnIfUncalibrated({ name, recorded }: Part, options: Reading): void {
  if (!recorded || options.empty || options.total || options.calibrate) return;
  const message =
    `${name} holds ${recorded}, which are usually total fields of unknown scale, and are read here as the scattered field. ` +
    `Give ${optionName('empty')}, or else ${optionName('total')}.`;
  warn(options, { code: 'uncalibrated', message });
}

/** `emptyFiles` stay open as long as the parts are read. */
async function calibrated<File>(
  parts: Part[],
  emptyFiles: Catalog[] | undefined,
  options: Reading,
  open: Opener<File>,
): Promise<Part[]> {
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  const empties = emptyFiles && emptiesIn(emptyFiles, parts[0], count, options);
  const empty = empties?.read(0) ?? (options.empty as Measurement | undefined);
  const known = isFile(options.known)
    ? await oneMediumFrom(open(options.known as File), options)
    : (options.known as Medium | undefined);
  warnIfUncalibrated(parts[0], options);
  // The first file settles a long sweep for all.
  const select = chooseFrequencies(parts[0].acquisition, () => parts[0].read(0).measurement, {
    ...options,
    empty,
  });
  const results: Part[] = [];
  for (const part of parts) {
    const first = results.reduce((sum, earlier) => sum + earlier.count, 0);
    const calibrate = await createCalibration(
      part.acquisition,
      { ...options, select, empty, known },
      count,
    );
    const read: Part['read'] = (index) => {
      const sample = part.read(index);
      const own = empties && empties.count > 1 ? empties.read(first + index) : undefined;
      return { ...sample, measurement: calibrate(sample.measurement, own) };
    };
    // Files that differ only in frequencies that are not selected still form one dataset.
    const frequencies = select ?? part.acquisition.frequencies;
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
  if (sources.length === 0) throw new InputError('bad-option', 'Give at least one file to read.');
  const empty = isFile(options.empty) ? [open(options.empty as File)] : [];
  return withCatalogs([...sources, ...empty], options, async (all, release) => {
    const [catalogs, emptyFiles] = [all.slice(0, sources.length), all.slice(sources.length)];
    warnOfUnusedContrast(catalogs, options);
    const parts = partsOf(catalogs, options);
    return concatenate(
      await calibrated(parts, empty.length > 0 ? emptyFiles : undefined, options, open),
      release,
    );
  });
}
