// The raw bytes of datasets and attributes, a slab at a time.
import type { Metadata } from 'h5wasm';
import { elementCount } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { readSlab, type Slab } from '../../arrays/stored.js';
import { corrupt, memoryStore } from '../../bytes/source.js';
import { checkLimit, MAX_CHUNK_BYTES, MAX_DEFLATE_RATIO, MAX_MEMORY_BYTES } from '../../limits.js';
import type { Hdf5File } from './file.js';
import { LZF_FILTER } from './lzf.js';
import type { Library } from './library.js';

const DEFLATE_FILTER = 1;
/** Shuffle and Fletcher-32 leave the size as it is. */
const NEUTRAL_FILTERS = [2, 3];
const LAST_BUILT_IN_FILTER = 6;
/** About what the library spends on keeping track of one chunk in a read. */
const CHUNK_OVERHEAD_BYTES = 4096;

/** A dataset or an attribute. Axes are in HDF5's order. */
export interface Values {
  name: string;
  metadata: Metadata;
  /** Throws if the header already shows that `read` cannot work. */
  check(): void;
  read(slab?: Slab): Uint8Array;
  /** The name of each axis, from its label or its dimension scale; empty where there is none. */
  dimensions?(): string[];
}

/** `fill` gets the address of `length` bytes in the library's memory, and decodes `workBytes`. */
function readRaw(
  { source, call }: Hdf5File,
  length: number,
  workBytes: number,
  fill: (library: Library, id: bigint, address: bigint) => void,
): Uint8Array {
  checkLimit(`${source.name}: the byte count of one read`, length, MAX_MEMORY_BYTES / 2);
  return call((library, id) => {
    const pointer = library._malloc(Math.max(1, length));
    if (!pointer) throw new InputError('too-large', `${source.name}: HDF5 ran out of memory.`);
    fill(library, id, BigInt(pointer));
    const bytes = library.HEAPU8.slice(pointer, pointer + length);
    library._free(pointer);
    return bytes;
  }, length + workBytes);
}

function checkDataset({ source, call }: Hdf5File, name: string, metadata: Metadata): void {
  const { shape, size, chunks, virtual_sources: virtualSources } = metadata;
  const filters = call((library, id) => library.get_dataset_filters(id, `/${name}`));
  const plugin = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER && id !== LZF_FILTER);
  if (plugin || virtualSources?.some(({ file_name: file }) => file !== '.')) {
    const problem = plugin
      ? `is compressed with the plugin ${plugin.name || plugin.id}. Repack it: h5repack -f GZIP=4, or compression="gzip" in h5py`
      : 'is a virtual dataset. Pass the files that it points to';
    throw new InputError('unsupported', `${source.name}: "${name}" ${problem}.`);
  }
  if (chunks && filters.length > 0) {
    // Any value in such a chunk costs the whole of it in memory.
    const what = `${source.name}: the expanded byte count of one chunk of "${name}"`;
    const advice = ' Save it in smaller chunks: h5repack -l CHUNK=…, or chunks=True in h5py.';
    checkLimit(what, elementCount(chunks) * size, MAX_CHUNK_BYTES, advice);
  }
  // HDF5 gives zeros for whatever was never written. A half-written file lacks some of its chunks.
  const ratios = filters
    .filter(({ id }) => !NEUTRAL_FILTERS.includes(id))
    .map(({ id }) => MAX_DEFLATE_RATIO * (id === DEFLATE_FILTER ? 1 : 64));
  const claimed = elementCount(shape ?? []) * size;
  if (
    claimed >
    source.size * Math.max(elementCount(ratios), chunks || virtualSources ? MAX_DEFLATE_RATIO : 1)
  ) {
    throw corrupt(source, `"${name}" claims ${claimed} bytes, more than ${source.size} can hold`);
  }
}

function chunkWork(metadata: Metadata, starts: number[], counts: number[]): number {
  const { chunks, size, virtual_sources: virtualSources } = metadata;
  // A virtual dataset does not show the chunks behind it.
  if (!chunks) return virtualSources ? MAX_CHUNK_BYTES : 0;
  const touched = chunks.map((extent, axis) =>
    Math.ceil(((starts[axis] % extent) + counts[axis]) / extent),
  );
  const chunkBytes = Math.min(elementCount(chunks) * size, MAX_CHUNK_BYTES);
  return elementCount(touched) * (chunkBytes + CHUNK_OVERHEAD_BYTES);
}

export function datasetValues(file: Hdf5File, name: string): Values {
  const path = `/${name}`;
  const metadata = file.call((library, id) => library.get_dataset_metadata(id, path));
  const shape = metadata.shape ?? [];
  let checked = false;
  function check(): void {
    if (!checked) checkDataset(file, name, metadata);
    checked = true;
  }
  function read(slab?: Slab): Uint8Array {
    check();
    const counts = shape.map((extent, axis) => (axis === slab?.axis ? slab.count : extent));
    const starts = shape.map((_, axis) => (axis === slab?.axis ? slab.start : 0));
    const [count, start, stride] = [counts, starts, shape.map(() => 1)].map((values) =>
      slab ? values.map(BigInt) : null,
    );
    const [length, work] = [
      elementCount(counts) * metadata.size,
      chunkWork(metadata, starts, counts),
    ];
    return readRaw(file, length, work, (library, id, address) =>
      library.get_dataset_data(id, path, count, start, stride, address),
    );
  }
  const dimensions = (): string[] =>
    file.call((library, id) =>
      library
        .get_dimension_labels(id, path)
        .map((label, axis) => label || (library.get_attached_scales(id, path, axis)[0] ?? '')),
    );
  return { name, metadata, check, read, dimensions };
}

/** `owner` is empty for the root group. */
export function attributeValues(file: Hdf5File, owner: string, key: string): Values {
  const path = `/${owner}`;
  const metadata = file.call((library, id) => library.get_attribute_metadata(id, path, key));
  const name = owner ? `${owner}/${key}` : key;
  function read(slab?: Slab): Uint8Array {
    const bytes = readRaw(file, metadata.total_size * metadata.size, 0, (library, id, address) =>
      library.get_attribute_data(id, path, key, address),
    );
    const layout = { shape: metadata.shape!, columnMajor: false };
    return slab ? readSlab(memoryStore(name, bytes), 0, bytes.length, layout, slab) : bytes;
  }
  return { name, metadata, check() {}, read };
}

/** A string of variable length is read as its address in the library's memory. */
export function takeString(file: Hdf5File, address: Uint8Array): string {
  const [pointer] = new Uint32Array(address.buffer, 0, 1);
  return file.call((library) => {
    const text = library.UTF8ToString(pointer);
    library._free(pointer);
    return text;
  });
}
