// Reading files that are already in memory, as in a browser.
import { InputError } from '../../core/errors.js';
import type { Dataset } from '../../core/types.js';
import { bytesOf } from '../bytes/pack.js';
import { type ByteSource, type FileInput, memoryStore, patternSource } from '../bytes/source.js';
import { datasetFrom, toReading } from './dataset.js';
import { descriptionFrom, type FileDescription } from './describe.js';
import type { Media } from './media.js';
import { mediaFrom } from './media-list.js';
import type { ReadOptions } from './options.js';

export function sourceOf(input: FileInput): ByteSource {
  if ('pattern' in Object(input)) {
    const { pattern, files } = input as Extract<FileInput, { pattern: string }>;
    return patternSource(pattern, files.map(sourceOf));
  }
  const { name = 'The file', bytes = input } = Object(input) as { name?: string; bytes?: unknown };
  if (ArrayBuffer.isView(bytes)) return memoryStore(name, bytesOf(bytes));
  if (bytes instanceof ArrayBuffer) return memoryStore(name, new Uint8Array(bytes));
  throw new InputError(
    'bad-option',
    "Pass a file's bytes as a Uint8Array, an ArrayBuffer or { name, bytes }. To open a path, use equiscatter/node.",
  );
}

/** Reads one file, or several as one dataset. The bytes must not change until it is closed. */
export async function readDataset(
  input: FileInput | FileInput[],
  options: ReadOptions = {},
): Promise<Dataset> {
  return datasetFrom([input].flat().map(sourceOf), options, sourceOf);
}

/** Reads the media of a dataset or reconstruction, an array, a text grid or a picture, or of several in turn. */
export async function readMedia(
  input: FileInput | FileInput[],
  options: ReadOptions = {},
): Promise<Media> {
  return mediaFrom([input].flat().map(sourceOf), toReading(options, sourceOf));
}

/** Says what one file, or a set of files, holds. A file that needs options is described, not refused. */
export async function describeFile(
  input: FileInput | FileInput[],
  options: ReadOptions = {},
): Promise<FileDescription> {
  return descriptionFrom([input].flat().map(sourceOf), options, sourceOf);
}
