import type { Measurement, MediaFamily, Medium, Provenance, Sample } from 'equiscatter';
import type { Selection } from './antennas.js';
import type { Settings } from './settings.js';

/** Nodes a side: the size of the shipped models. */
export const SIZE = 80;

/** What a measurement may bring along. It is thinned and made noisy as the measurement is. */
interface Companions {
  /** All rows of a camera's frames, which make one volume. The measurement is the middle one. */
  rows?: Measurement[];
  /** The scan before a change. */
  before?: { name: string; measurement: Measurement };
}

/** What is being imaged: an object, data from a file, or both. It has neither until its files have been read. */
export interface Scene extends Companions {
  name: string;
  /** The family that the object was drawn from, if any, and its place in that. */
  family?: MediaFamily;
  index?: number;
  medium?: Medium;
  /** How the object differs from what its file holds. */
  remarks?: string[];
  /** Without it, the data are simulated from `medium`. */
  measurement?: Measurement;
  /** The files of its data. Other files make another experiment. */
  files?: File[];
  isOpening?: boolean;
  /** How those were read, and how they are to be inverted. */
  reading?: Provenance;
  inversion?: Settings['inversion'];
}

/** What the page's sliders have done to the data. */
export interface Alterations extends Selection {
  noise: number;
}

/** The data that the methods get, with how they came about. */
export interface Problem extends Sample, Companions {
  scene: Scene;
  alterations: Alterations;
}

export const NO_DATA = 'No data yet. See “Your own measurement” above.';

export const absenceOf = ({ isOpening }: Scene): string =>
  isOpening ? 'Opening the files…' : NO_DATA;

export const unknownObject = (scene: Scene): string =>
  scene.measurement ? 'Unknown: this file holds data only.' : absenceOf(scene);

export function provenanceOf(
  { name, remarks, reading = { object: name, remarks } }: Scene,
  alterations?: Alterations,
): Provenance {
  return { program: 'equiscatter playground', ...reading, ...alterations };
}
