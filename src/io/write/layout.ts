// Every format that we write is laid out ahead of its samples: each array has a fixed place.
// Samples can then be written by offset, in constant memory, and a killed run can carry on.
import { elementCount } from '../../core/arrays.js';
import { bytesOf, latin1 } from '../bytes/pack.js';
import type { ByteStore } from '../bytes/source.js';

export type OutputFormat = 'h5' | 'npz' | 'mat';
export type OutputType = 'float32' | 'float64' | 'complex64' | 'int32' | 'uint8' | 'text';

/** Plain data, so that it can be kept in a journal. */
export interface PlannedArray {
  name: string;
  type: OutputType;
  /** With the sample axis first, if it has one. */
  shape: number[];
  /** The values of an array that all samples share; ASCII for text. */
  constant?: number[] | string;
  /** In HDF5, an attribute of the root group. */
  attribute?: boolean;
  /** The samples differ in having it or in its shape, or it would otherwise be a constant. */
  uneven?: boolean;
}

export interface Layout {
  /** Bytes of the finished file. */
  size: number;
  /** Bytes needed while writing. Those beyond `size` are cut off at the end. */
  workingSize: number;
  /** Where each array's samples go, one after another. */
  offsets: number[];
  /** Writes all but the samples. It can be repeated if it is interrupted. */
  seal(store: ByteStore): void;
}

export const ELEMENT_BYTES: Record<OutputType, number> = {
  float32: 4,
  float64: 8,
  complex64: 8,
  int32: 4,
  uint8: 1,
  text: 1,
};

export function byteLength({ type, shape, constant }: PlannedArray): number {
  return typeof constant === 'string' ? constant.length : elementCount(shape) * ELEMENT_BYTES[type];
}

export function encodeValues(type: OutputType, values: ArrayLike<number> | string): Uint8Array {
  if (typeof values === 'string') return latin1(values);
  if (type === 'uint8') return Uint8Array.from(values);
  if (type === 'int32') return bytesOf(Int32Array.from(values));
  if (type === 'float64') return bytesOf(new Float64Array(values));
  return bytesOf(values instanceof Float32Array ? values : new Float32Array(values));
}

export function decodeValues(type: OutputType, bytes: Uint8Array): ArrayLike<number> {
  if (type === 'uint8') return bytes;
  if (type === 'int32') return new Int32Array(bytes.buffer);
  return type === 'float64' ? new Float64Array(bytes.buffer) : new Float32Array(bytes.buffer);
}
