// A dataset from its files and from those that its options name: the rig, the empty measurement and a known medium.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Dataset, Measurement, Medium } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { calibrateSeries } from '../../measurement/series.js';
import { keepsEchoes } from '../../measurement/sweep.js';
import type { ByteSource } from '../bytes/source.js';
import { parseRig, toRigDescription } from '../formats/rig-json.js';
import { ownEmptyVariable } from '../parts/table.js';
import { readAssuming } from './assumptions.js';
import { concatenate } from './concatenate.js';
import { withEmpties } from './empty.js';
import type { Part } from './measurements.js';
import { mediaOptionsFor } from './media.js';
import { mediaFrom } from './media-list.js';
import { checkListedSlices } from './numbering.js';
import { warnOfUnusedContrast, withCatalogs } from './open.js';
import {
  badReadOption,
  checkReadOptions,
  holdsTotals,
  type Reading,
  type ReadOptions,
} from './options.js';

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
export async function oneMediumFrom(source: ByteSource, options: Reading): Promise<Medium> {
  const media = await mediaFrom([source], options);
  try {
    if (media.count === 1) return media.read(0);
    const message = `${source.name} holds ${media.count} media, where one is needed.`;
    throw new InputError('bad-shape', message, { file: source.name });
  } finally {
    media.close();
  }
}

function warnIfUncalibrated({ name, recorded, acquisition }: Part, options: Reading): void {
  if (keepsEchoes(acquisition, options.select)) return;
  if (!recorded || holdsTotals(options) || options.calibrate) return;
  const message =
    `${name} holds ${recorded}, which are usually total fields of unknown scale, and are read here as the scattered field. ` +
    `Give ${optionName('empty')}, or else ${optionName('total')}.`;
  warn(options, { code: 'uncalibrated', message });
}

export async function datasetFrom<File>(
  sources: ByteSource[],
  given: ReadOptions<File>,
  open: Opener<File>,
): Promise<Dataset> {
  const reading = toReading(given, open);
  if (sources.length === 0) throw new InputError('bad-option', 'Give at least one file to read.');
  const emptyFiles = isFile(reading.empty) ? [open(reading.empty as File)] : [];
  const empty = emptyFiles.length > 0 ? undefined : (reading.empty as Measurement | undefined);
  if (empty && reading.emptyVariable)
    throw badReadOption(
      'emptyVariable',
      `it names an array, and ${optionName('empty')} is no file`,
    );
  return withCatalogs([...sources, ...emptyFiles], reading, async (all, release) => {
    const [catalogs, [emptyFile]] = [all.slice(0, sources.length), all.slice(sources.length)];
    const { emptyVariable = ownEmptyVariable(catalogs[0], reading) } = reading;
    warnOfUnusedContrast(catalogs, reading);
    const { files, options, assumed } = readAssuming(catalogs, { ...reading, emptyVariable });
    const recorded = files.flatMap(([, parts]) => parts);
    checkListedSlices(recorded);
    const parts = emptyFile
      ? withEmpties(recorded, emptyFile, options)
      : emptyVariable
        ? files.flatMap(([catalog, own]) => withEmpties(own, catalog, options))
        : recorded;
    const known = isFile(options.known)
      ? await oneMediumFrom(open(options.known as File), {
          ...mediaOptionsFor(parts[0].acquisition),
          onWarning: options.onWarning,
        })
      : (options.known as Medium | undefined);
    warnIfUncalibrated(parts[0], options);
    // The files have been read in their convention, and an empty measurement from memory is in ours.
    const calibration = { ...options, timeConvention: undefined, empty, known };
    return concatenate(await calibrateSeries(parts, calibration, assumed), release);
  });
}
