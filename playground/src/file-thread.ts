// The playground's own worker: it makes media, adds noise, and reads and writes files.
import { expose } from 'comlink';
import {
  addNoise,
  createExample,
  createMedium,
  encodeAnswer,
  encodeDataset,
  encodeReconstruction,
  loadModel,
  type Model,
  plotAnswers,
  plotMedia,
  serializeModel,
} from 'equiscatter';
import { naturesOf, openData, openObject } from './read-files.js';
import { timeBackend } from './timing.js';

/** The numbers of stages that a cascade can run, up to those that it was trained with. Other networks have none. */
async function stagesOf(model: Model | string): Promise<number[]> {
  const { config } = typeof model === 'string' ? await loadModel(model) : model;
  if (config.architecture !== 'cascade') return [];
  const { stages, start } = config.settings as { stages: number; start?: unknown };
  return Array.from({ length: stages + 1 }, (_, stage) => stage).slice(start ? 0 : 1);
}

const api = {
  addNoise,
  createExample,
  createMedium,
  encodeAnswer,
  encodeDataset,
  encodeReconstruction,
  naturesOf,
  openData,
  openObject,
  plotAnswers,
  plotMedia,
  serializeModel,
  stagesOf,
  timeBackend,
};

export type FileThread = typeof api;

expose(api);
