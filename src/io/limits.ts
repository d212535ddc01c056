// What a file may claim. Each limit is checked from the header, before memory is allocated.
import { InputError } from '../core/errors.js';

export const FORMAT_VERSION = 4;
export const VERSION_NAME = 'equiscatter_format_version';

export const MAX_SAMPLES = 10_000_000;
/** Nodes on a medium's side. */
export const MAX_SIDE = 4096;
/** Undoing the interpolation takes time that grows as the cube of the side. */
export const MAX_AUTHORS_SIDE = 1024;
/** Numbers in one sample of one array; a complex value counts as two. */
export const MAX_SAMPLE_NUMBERS = 2 ** 26;
/** Numbers in a list of frequencies, angles, positions or coordinates. */
export const MAX_SETTING_NUMBERS = 2 ** 20;
/** Anything that has to be held whole. */
export const MAX_MEMORY_BYTES = 2 ** 31 - 1;
/** A compressed array that is expanded into a temporary file. */
export const MAX_EXPANDED_BYTES = 2 ** 36;
export const MAX_TEXT_BYTES = 2 ** 26;
/** A name, or a text among a file's arrays. */
export const MAX_STRING_BYTES = 2 ** 24;
/** What must be expanded whole to get any part of it: an HDF5 chunk, or an array of records. */
export const MAX_CHUNK_BYTES = 2 ** 28;
export const MAX_ARRAYS = 100_000;
export const MAX_RANK = 32;
/** Deflate cannot pack more than this many bytes into one. */
export const MAX_DEFLATE_RATIO = 1032;

export function checkLimit(what: string, claimed: number, limit: number, advice = ''): void {
  if (claimed <= limit) return;
  const [value, most] = [claimed, limit].map((number) => number.toLocaleString('en-US'));
  throw new InputError('too-large', `${what} is ${value}; the limit is ${most}.${advice}`, {
    claimed,
    limit,
  });
}
