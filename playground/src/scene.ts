import type { Measurement, MediaFamily, Medium } from 'equiscatter';

/** Nodes a side: the size of the shipped models. */
export const SIZE = 80;

/** What is being imaged: an object, data from a file, or both. */
export interface Scene {
  name: string;
  /** The family that the object was drawn from, if any. */
  family?: MediaFamily;
  medium?: Medium;
  /** Without it, the data are simulated from `medium`. */
  measurement?: Measurement;
}
