export { checkPhysics, type PhysicsReport } from '../measurement/physics/index.js';
export type { FileDescription } from './read/describe.js';
export { describeFile, readDataset, readMedia } from './read/index.js';
export type { Media } from './read/media.js';
export type { ReadOptions } from './read/options.js';
export { encodeDataset, encodeReconstruction, type EncodeOptions } from './write/index.js';
export type { OutputFormat } from './write/layout.js';
export type { Provenance } from './write/records.js';
export type { FileInput } from './bytes/source.js';
