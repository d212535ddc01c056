export { writeFileAtomic } from './atomic.js';
export { describePath, openDataset, openMedia, openOneMedium } from './open.js';
export { createDatasetWriter, createReconstructionWriter } from './writers.js';
export type {
  DatasetWriter,
  DatasetWriterOptions,
  ReconstructionWriter,
  WriterOptions,
} from './writers.js';
