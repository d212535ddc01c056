// Reads the user's files, on the file thread.
import {
  type Dataset,
  describeFile,
  type EquiscatterError,
  type FileDescription,
  loadModel,
  looksLikeModel,
  makesVolume,
  type Measurement,
  type Medium,
  type Model,
  readDataset,
  readMedia,
  type ReadOptions,
} from 'equiscatter';
import type { Doubt } from './advice.js';
import type { Bench } from './bench.js';
import { resample } from './resample.js';
import { type Scene, SIZE } from './scene.js';
import type { Settings } from './settings.js';
import { isRig } from './sort-files.js';

const MAX_MEGABYTES = 500;
/** The errors of a file that no rig or setting could open. */
const HOPELESS = ['unsupported', 'corrupt-file', 'newer-format'];

type Contents = { name: string; bytes: Uint8Array };

function contentsOf(files: File[]): Promise<Contents[]> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MAX_MEGABYTES * 1e6)
    throw new Error(`The playground opens up to ${MAX_MEGABYTES} MB.`);
  return Promise.all(
    files.map(async (file) => ({
      name: file.name,
      bytes: new Uint8Array(await file.arrayBuffer()),
    })),
  );
}

const isPicture = ({ bytes }: Contents): boolean =>
  String.fromCharCode(...bytes.subarray(1, 4)) === 'PNG';

/** A file with none of these may be part of a measurement. */
export interface Nature {
  model?: Model;
  /** Why it cannot be opened at all. */
  fault?: string;
  /** It is a picture, or an answer of ours. */
  isResult?: boolean;
  /** It holds nothing but media, unless it is an array of data that could pass for one. */
  mayBeObject?: boolean;
}

function holdsObjects({ kind, count, arrays }: FileDescription): boolean {
  // A nameless stack of real arrays is far more often a set of time traces.
  return kind === 'media' && (count === 1 || arrays.some(({ name }) => /(^|\/)eta$/i.test(name)));
}

async function natureOf(contents: Contents): Promise<Nature> {
  if (looksLikeModel(contents.bytes)) return { model: await loadModel(contents.bytes) };
  if (isPicture(contents)) return { isResult: true, mayBeObject: true };
  try {
    const description = await describeFile(contents, { onWarning() {} });
    const isResult = description.provenance?.command === 'reconstruct';
    return { isResult, mayBeObject: holdsObjects(description) };
  } catch (error) {
    const { code, message } = error as EquiscatterError;
    return HOPELESS.includes(code) ? { fault: message } : {};
  }
}

export async function naturesOf(files: File[]): Promise<Nature[]> {
  const natures: Nature[] = [];
  for (const [i, contents] of (await contentsOf(files)).entries())
    natures.push(isRig(files[i]) ? {} : await natureOf(contents));
  return natures;
}

/** A picture's white is `contrast`. */
export async function openObject(file: File, contrast: number): Promise<Scene> {
  const [contents] = await contentsOf([file]);
  const media = await readMedia(contents, {
    onWarning() {},
    ...(isPicture(contents) && { contrast }),
  });
  try {
    const medium = media.read(0);
    const remarks = [
      media.count > 1 && `This is the first of ${media.count} objects.`,
      isPicture(contents) && `White is taken as η = ${contrast}, the brush's value.`,
      medium.size !== SIZE && `Resampled from ${medium.size} to ${SIZE} nodes a side.`,
    ].filter((remark) => remark !== false);
    return { name: file.name, medium: resample(medium, SIZE), remarks };
  } finally {
    media.close();
  }
}

async function reading<T>(
  files: Contents[],
  options: ReadOptions,
  use: (dataset: Dataset) => T,
): Promise<T> {
  const dataset = await readDataset(files, options);
  try {
    return use(dataset);
  } finally {
    dataset.close();
  }
}

export interface Data {
  measurement: Measurement;
  medium?: Medium;
  /** Which of how many samples that is. */
  sample: number;
  count: number;
  /** All of them, if they make one volume. */
  rows?: Measurement[];
  before?: Measurement;
  doubts: Doubt[];
}

/** A failure is returned, since its remedy would not survive being thrown to the page. */
export async function openData(
  { data, empty, before, rig, sample: chosen = before[0] ? Infinity : 0 }: Bench,
  settings: Settings,
): Promise<Data | { failure: Doubt }> {
  const doubts: Doubt[] = [];
  try {
    const all = await contentsOf([...data, ...empty, ...before, ...rig]);
    const [scans, [emptyFile], earlier, [rigFile]] = [data, empty, before, rig].map(({ length }) =>
      all.splice(0, length),
    );
    const options: ReadOptions = {
      select: settings.inversion.method === 'das' ? 'all' : 'auto',
      ...settings.reading,
      rig: rigFile,
      empty: emptyFile,
      // The answer says what was assumed, and sees to data that need calibrating.
      onWarning: (warning) =>
        ['assumed', 'uncalibrated'].includes(warning.code) || doubts.push(warning),
    };
    const opened = await reading(scans, options, (dataset) => {
      const { count } = dataset;
      const isVolume = makesVolume(dataset, settings.inversion);
      const sample = isVolume ? count >> 1 : Math.min(chosen, count - 1);
      const rows = isVolume
        ? Array.from({ length: count }, (_, row) => dataset.read(row).measurement)
        : undefined;
      return { ...dataset.read(sample), sample, count, rows, doubts };
    });
    if (earlier.length === 0) return opened;
    const select = opened.measurement.frequencies;
    return await reading(earlier, { ...options, select }, (dataset) => {
      if (dataset.count === 1) return { ...opened, before: dataset.read(0).measurement };
      throw new Error(`${earlier[0].name} holds ${dataset.count} samples, where one is needed.`);
    });
  } catch (error) {
    const { message, remedy } = error as EquiscatterError;
    return { failure: { message, remedy } };
  }
}
