// Reads the user's files, on the file thread.
import {
  describeFile,
  type EquiscatterError,
  loadModel,
  looksLikeModel,
  type Model,
  readDataset,
  readMedia,
  type Sample,
} from 'equiscatter';
import type { Doubt } from './advice.js';
import { resample } from './resample.js';
import { type Scene, SIZE } from './scene.js';
import type { Settings } from './settings.js';
import type { Slots } from './slots.js';

const MAX_MEGABYTES = 500;
const SIGNATURE_BYTES = 16;

const firstOf = (count: number): string[] =>
  count > 1 ? [`Showing the first of ${count} samples.`] : [];

const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());

function contentsOf(files: File[]): Promise<{ name: string; bytes: Uint8Array }[]> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MAX_MEGABYTES * 1e6)
    throw new Error(
      `The playground opens up to ${MAX_MEGABYTES} MB. The command has no such limit.`,
    );
  return Promise.all(files.map(async (file) => ({ name: file.name, bytes: await bytesOf(file) })));
}

/** `rest` has the positions of the files that are no models. */
export async function takeModels(
  files: File[],
): Promise<{ models: { name: string; model: Model }[]; rest: number[] }> {
  const [models, rest]: [{ name: string; model: Model }[], number[]] = [[], []];
  for (const [i, file] of files.entries()) {
    if (!looksLikeModel(await bytesOf(file.slice(0, SIGNATURE_BYTES)))) rest.push(i);
    else
      models.push({ name: file.name, model: await loadModel((await contentsOf([file]))[0].bytes) });
  }
  return { models, rest };
}

/** Throws for a file that no rig or setting could open. */
export async function refuseStrangers(files: File[]): Promise<void> {
  for (const file of await contentsOf(files))
    await describeFile(file, { onWarning() {} }).catch((error: EquiscatterError) => {
      if (['unsupported', 'corrupt-file', 'newer-format'].includes(error.code)) throw error;
    });
}

/** Undefined unless the file holds nothing but media. A picture's white is `contrast`. */
export async function openObject(
  file: File,
  contrast: number,
): Promise<{ scene: Scene; remarks: string[] } | undefined> {
  const [contents] = await contentsOf([file]);
  const isPicture = String.fromCharCode(...contents.bytes.subarray(1, 4)) === 'PNG';
  const options = { onWarning() {}, ...(isPicture && { contrast }) };
  const description = await describeFile(contents, options).catch((error) => {
    if (isPicture) throw error;
  });
  if (description?.kind !== 'media') return undefined;
  const media = await readMedia(contents, options);
  try {
    // A nameless stack of real arrays is far more often a set of time traces.
    const isNamed = description.arrays.some(({ name }) => /(^|\/)eta$/i.test(name));
    if (media.count > 1 && !isNamed) return undefined;
    const medium = media.read(0);
    const remarks = firstOf(media.count);
    if (isPicture) remarks.push(`White is taken as η = ${contrast}, the brush's value.`);
    if (medium.size !== SIZE)
      remarks.push(`Resampled from ${medium.size} to ${SIZE} nodes a side.`);
    return { scene: { name: file.name, medium: resample(medium, SIZE) }, remarks };
  } finally {
    media.close();
  }
}

/** A failure is returned, since its remedy would not survive being thrown to the page. */
export async function openData(
  { data, rig, empty }: Slots,
  settings: Settings,
): Promise<{ sample: Sample | { failure: Doubt }; doubts: Doubt[] }> {
  const doubts: Doubt[] = [];
  try {
    const all = await contentsOf([...data, ...rig, ...empty]);
    const dataset = await readDataset(all.slice(0, data.length), {
      select: 'few',
      ...settings,
      rig: rig[0] && all[data.length],
      empty: empty[0] && all[data.length + rig.length],
      // The answer says what was assumed, and sees to data that need calibrating.
      onWarning: (warning) =>
        ['assumed', 'uncalibrated'].includes(warning.code) || doubts.push(warning),
    });
    try {
      doubts.push(...firstOf(dataset.count).map((message) => ({ message })));
      return { sample: dataset.read(0), doubts };
    } finally {
      dataset.close();
    }
  } catch (error) {
    const { message, remedy } = error as EquiscatterError;
    return { sample: { failure: { message, remedy } }, doubts };
  }
}
