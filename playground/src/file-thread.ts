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
  type ReadOptions,
} from 'equiscatter';
import { resample } from './resample.js';
import { SIZE, type Scene } from './scene.js';
import { timeBackend } from './timing.js';

const MAX_MEGABYTES = 500;

export type Opened = { model: Model; name: string } | { scene: Scene; remarks: string[] };

const firstOf = (count: number): string[] =>
  count > 1 ? [`Showing the first of ${count} samples.`] : [];

/** What describes a measurement, besides its own files. */
export interface Laboratory {
  rig?: File;
  empty?: File;
  settings: Pick<ReadOptions, 'axes' | 'sampleRate' | 'frequencies' | 'select' | 'total'>;
}

const contentsOf = async (file: File) => ({
  name: file.name,
  bytes: new Uint8Array(await file.arrayBuffer()),
});

async function openData(
  files: { name: string; bytes: Uint8Array }[],
  { rig, empty, settings }: Laboratory,
): Promise<Opened> {
  const warnings: string[] = [];
  const dataset = await readDataset(files, {
    ...settings,
    rig: rig && (await contentsOf(rig)),
    empty: empty && (await contentsOf(empty)),
    onWarning: ({ message }) => warnings.push(message),
  });
  try {
    const scene = { name: files[0].name, ...dataset.read(0) };
    return { scene, remarks: [...firstOf(dataset.count), ...warnings] };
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
async function open(chosen: File[], laboratory: Laboratory, contrast: number): Promise<Opened> {
  if (
    [...chosen, laboratory.empty].reduce((sum, file) => sum + (file?.size ?? 0), 0) >
    MAX_MEGABYTES * 1e6
  ) {
    throw new Error(
      `The playground opens up to ${MAX_MEGABYTES} MB. The command has no such limit.`,
    );
  }
  const files = await Promise.all(chosen.map(contentsOf));
  const [{ name, bytes }] = files;
  if (looksLikeModel(bytes)) return { name, model: await loadModel(bytes) };
  if (String.fromCharCode(...bytes.subarray(1, 4)) === 'PNG')
    return openObject(name, bytes, contrast);
  try {
    return await openData(files, laboratory);
  } catch (asData) {
    if (laboratory.rig || laboratory.empty) throw asData;
    return openObject(name, bytes).catch((asObject) => {
      const surelyData = /holds measurements/.test(asObject.message);
      if (surelyData || asObject.message === (asData as Error).message) throw asData;
      throw new Error(`As data: ${(asData as Error).message}\nAs an object: ${asObject.message}`);
    });
  }
}

/** The numbers of stages that a cascade can run, up to those that it was trained with. Other networks have none. */
async function stagesOf(model: Model | string): Promise<number[]> {
  const { config } = typeof model === 'string' ? await loadModel(model) : model;
  if (config.architecture !== 'cascade') return [];
  const { stages, start } = config.settings as { stages: number; start?: unknown };
  return Array.from({ length: stages + 1 }, (_, stage) => stage).slice(start ? 0 : 1);
}

const api = {
  addNoise,
  createMedium,
  encodeDataset,
  encodeReconstruction,
  open,
  plotMedia,
  serializeModel,
  stagesOf,
  timeBackend,
};

export type FileThread = typeof api;

expose(api);
