// The playground's own worker: it makes media, adds noise, and reads and writes files.
import { expose } from 'comlink';
import {
  addNoise,
  createMedium,
  encodeDataset,
  encodeReconstruction,
  loadModel,
  looksLikeModel,
  plotMedia,
  readDataset,
  readMedia,
  serializeModel,
  type Model,
} from 'equiscatter';
import { resample } from './resample.js';
import { SIZE, type Scene } from './scene.js';

const MAX_MEGABYTES = 500;

export type Opened = { model: Model; name: string } | { scene: Scene; remarks: string[] };

const firstOf = (count: number): string[] =>
  count > 1 ? [`Showing the first of ${count} samples.`] : [];

async function openData(files: { name: string; bytes: Uint8Array }[]): Promise<Opened> {
  const dataset = await readDataset(files);
  try {
    return { scene: { name: files[0].name, ...dataset.read(0) }, remarks: firstOf(dataset.count) };
  } finally {
    dataset.close();
  }
}

async function openObject(name: string, bytes: Uint8Array, contrast?: number): Promise<Opened> {
  const media = await readMedia(bytes, { contrast });
  try {
    const medium = media.read(0);
    const remarks = firstOf(media.count);
    if (contrast !== undefined)
      remarks.push(`White is taken as η = ${contrast}, the brush's value.`);
    if (medium.size !== SIZE)
      remarks.push(`Resampled from ${medium.size} to ${SIZE} nodes a side.`);
    return { scene: { name, medium: resample(medium, SIZE) }, remarks };
  } finally {
    media.close();
  }
}

/** Takes the files as a model, a picture, data, or else an object. A picture's white is `contrast`. */
async function open(chosen: File[], contrast: number): Promise<Opened> {
  if (chosen.reduce((sum, file) => sum + file.size, 0) > MAX_MEGABYTES * 1e6) {
    throw new Error(
      `The playground opens up to ${MAX_MEGABYTES} MB. The command has no such limit.`,
    );
  }
  const files = await Promise.all(
    chosen.map(async (file) => ({
      name: file.name,
      bytes: new Uint8Array(await file.arrayBuffer()),
    })),
  );
  const [{ name, bytes }] = files;
  if (looksLikeModel(bytes)) return { name, model: await loadModel(bytes) };
  if (String.fromCharCode(...bytes.subarray(1, 4)) === 'PNG')
    return openObject(name, bytes, contrast);
  try {
    return await openData(files);
  } catch (asData) {
    return openObject(name, bytes).catch((asObject) => {
      if (asObject.message === (asData as Error).message) throw asObject;
      throw new Error(`As data: ${(asData as Error).message}\nAs an object: ${asObject.message}`);
    });
  }
}

const api = {
  addNoise,
  createMedium,
  encodeDataset,
  encodeReconstruction,
  open,
  plotMedia,
  serializeModel,
};

export type FileThread = typeof api;

expose(api);
