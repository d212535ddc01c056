/** @module equiscatter/node */
// `equiscatter/node`: files by path.
export { createDatasetWriter, createReconstructionWriter } from './files/index.js';
export { describePath, openDataset, openMedia } from './files/index.js';
export type { DatasetWriter, DatasetWriterOptions } from './files/index.js';
export type { ReconstructionWriter, WriterOptions } from './files/index.js';
export { openModel, saveModel } from './model-file.js';
