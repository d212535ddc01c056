import type { Measurement, MediaFamily, Medium, Provenance, Sample } from 'equiscatter';

/** Nodes a side: the size of the shipped models. */
export const SIZE = 80;

/** What is being imaged: an object, data from a file, or both. It has neither while its files cannot be read. */
export interface Scene {
  name: string;
  /** The family that the object was drawn from, if any. */
  family?: MediaFamily;
  medium?: Medium;
  /** Without it, the data are simulated from `medium`. */
  measurement?: Measurement;
  /** The files of its data. Other files make another experiment. */
  files?: File[];
  /** How those were read. */
  reading?: Provenance;
}

/** The data that the methods get, with how they came about. */
export interface Problem extends Sample {
  scene: Scene;
  provenance: Provenance;
}

export const unknownObject = ({ measurement }: Scene): string =>
  measurement ? 'Unknown: this file holds data only.' : NO_DATA;

export const NO_DATA = 'No data yet. See “Your own measurement” above.';
