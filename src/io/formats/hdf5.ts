// HDF5, which includes MATLAB's v7.3 files. Values are read as raw bytes, a slab at a time.
import type { Dataset, Group, Metadata } from 'h5wasm';
import { InputError } from '../../core/errors.js';
import { decodeElements, decodeStrided, interleave, isDecodable } from '../arrays/elements.js';
import { typeName, type ElementType, type Numbers } from '../arrays/elements.js';
import { emptyContents, product } from '../arrays/stored.js';
import type { Contents, Slab, StoredArray } from '../arrays/stored.js';
import { corrupt, type ByteSource } from '../bytes/source.js';
import { checkLimit, MAX_ARRAYS, MAX_DEFLATE_RATIO, MAX_MEMORY_BYTES } from '../limits.js';
import { openHdf5File, type Hdf5File } from './hdf5-library.js';

const CLASS = { integer: 0, float: 1, string: 3, compound: 6, enumeration: 8, complex: 11 };
const DEFLATE_FILTER = 1;
/** Shuffle and Fletcher-32 leave the size as it is. */
const NEUTRAL_FILTERS = [2, 3];
const LAST_BUILT_IN_FILTER = 6;
const MAX_STRING_BYTES = 2 ** 24;
/** The library can loop for ever on a damaged heap of strings, so it reads only those that we use. */
const USED_TEXT = /(^|\/)(provenance|length_unit|equiscatter_format_version)$/i;

interface Codec {
  element: ElementType;
  complex: boolean;
  decode(bytes: Uint8Array): Numbers;
}

interface Context extends Hdf5File {
  source: ByteSource;
  contents: Contents;
}

/** h5wasm delivers every value little-endian, whatever the file holds. */
function realType({ type, size, signed }: Metadata): ElementType | undefined {
  const integer = type === CLASS.integer || type === CLASS.enumeration;
  if (!integer && type !== CLASS.float) return undefined;
  const kind = integer ? (signed ? 'int' : 'uint') : 'float';
  const element: ElementType = { kind, bytes: size, littleEndian: true };
  return isDecodable(element) ? element : undefined;
}

function packedCodec(element: ElementType | undefined, complex: boolean): Codec | undefined {
  return element && { element, complex, decode: (bytes) => decodeElements(bytes, element) };
}

function codecOf(metadata: Metadata): Codec | undefined {
  const { type, size } = metadata;
  if (type === CLASS.complex) {
    return packedCodec(realType({ ...metadata, type: CLASS.float, size: size / 2 }), true);
  }
  if (type !== CLASS.compound) return packedCodec(realType(metadata), false);
  const members = metadata.compound_type?.members ?? [];
  const real = members.find(({ name }) => /^(r|re|real)$/i.test(name));
  const imaginary = members.find(({ name }) => /^(i|im|imag|imaginary)$/i.test(name));
  if (members.length !== 2 || !real || !imaginary) return undefined;
  const [element, second] = [realType(real), realType(imaginary)];
  if (!element || !second) return undefined;
  const packed = real.offset === 0 && size === 2 * real.size && imaginary.size === real.size;
  if (packed && element.kind === second.kind) return packedCodec(element, true);
  const decode = (bytes: Uint8Array): Numbers =>
    interleave(
      decodeStrided(bytes, element, real.offset, size),
      decodeStrided(bytes, second, imaginary.offset, size),
    );
  return { element, complex: true, decode };
}

/** `fill` receives the address of `length` bytes in the library's memory. */
function readRaw(context: Context, length: number, fill: (address: bigint) => void): Uint8Array {
  const { library, source } = context;
  checkLimit(`${source.name}: the byte count of one read`, length, MAX_MEMORY_BYTES / 2);
  const pointer = library._malloc(Math.max(1, length));
  if (!pointer) throw new InputError('too-large', `${source.name}: HDF5 ran out of memory.`);
  try {
    context.guard(() => fill(BigInt(pointer)));
    return library.HEAPU8.slice(pointer, pointer + length);
  } finally {
    library._free(pointer);
  }
}

function checkReadable({ source, guard }: Context, dataset: Dataset, name: string): void {
  const { shape, size, virtual_sources: virtualSources } = dataset.metadata;
  const filters = guard(() => dataset.filters).filter(({ id }) => !NEUTRAL_FILTERS.includes(id));
  const plugin = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (plugin || virtualSources?.some(({ file_name: file }) => file !== '.')) {
    const problem = plugin
      ? `is compressed with the plugin ${plugin.name || plugin.id}. Repack it: h5repack -f GZIP=4, or compression="gzip" in h5py`
      : 'is a virtual dataset. Pass the files that it points to';
    throw new InputError('unsupported', `${source.name}: "${name}" ${problem}.`);
  }
  // HDF5 would silently give zeros for whatever was never written.
  const claimed = product(shape ?? []) * size;
  const ratios = filters.map(({ id }) => MAX_DEFLATE_RATIO * (id === DEFLATE_FILTER ? 1 : 64));
  if (claimed > source.size * product(ratios)) {
    throw corrupt(source, `"${name}" claims ${claimed} bytes, more than ${source.size} can hold`);
  }
}

function datasetArray(
  context: Context,
  dataset: Dataset,
  codec: Codec,
  columnMajor: boolean,
): StoredArray {
  const { metadata, path, file_id: file } = dataset;
  const stored = metadata.shape ?? [];
  const storedAxis = (axis: number): number => (columnMajor ? stored.length - 1 - axis : axis);
  const name = path.slice(1);
  let checked = false;
  function check(): void {
    if (!checked) checkReadable(context, dataset, name);
    checked = true;
  }
  function read(slab?: Slab): Numbers {
    check();
    const along = (inside: number, outside: number[]): number[] =>
      outside.map((value, axis) => (slab && axis === storedAxis(slab.axis) ? inside : value));
    const counts = along(slab?.count ?? 0, stored);
    const starts = along(slab?.start ?? 0, Array(stored.length).fill(0));
    const [count, start, stride] = [counts, starts, stored.map(() => 1)].map((values) =>
      slab ? values.map(BigInt) : null,
    );
    const fill = (address: bigint): number =>
      context.library.get_dataset_data(file, path, count, start, stride, address);
    return codec.decode(readRaw(context, product(counts) * metadata.size, fill));
  }
  return {
    name,
    shape: columnMajor ? [...stored].reverse() : stored,
    type: typeName(codec.element, codec.complex),
    complex: codec.complex,
    columnMajor,
    grain(axis) {
      const at = storedAxis(axis);
      return metadata.chunks?.[at] ?? (product(stored.slice(0, at)) === 1 ? 1 : Infinity);
    },
    read,
    check,
  };
}

function isShortString({ type, shape, size }: Metadata): boolean {
  return type === CLASS.string && !!shape && product(shape) === 1 && size <= MAX_STRING_BYTES;
}

/** Attributes are listed like arrays, since that is where many keep their frequencies. */
function addAttributes(context: Context, owner: Group | Dataset): void {
  const { contents, library } = context;
  for (const [key, attribute] of Object.entries(owner.attrs)) {
    if (/^(MATLAB|OCTAVE)_/.test(key)) continue;
    const name = `${owner.path}/${key}`.replace(/^\/+/, '');
    const { metadata } = attribute;
    if (isShortString(metadata) && USED_TEXT.test(name))
      contents.texts.set(name, String(attribute.value));
    const codec = codecOf(metadata);
    if (!codec || !metadata.shape) continue;
    const fill = (address: bigint): number =>
      library.get_attribute_data(owner.file_id, owner.path, key, address);
    contents.arrays.push({
      name,
      shape: metadata.shape,
      type: typeName(codec.element, codec.complex),
      complex: codec.complex,
      columnMajor: false,
      grain: () => Infinity,
      read: () => codec.decode(readRaw(context, metadata.total_size * metadata.size, fill)),
    });
  }
}

function addDataset(context: Context, dataset: Dataset, matlab: boolean): void {
  const { contents } = context;
  const { metadata, attrs } = dataset;
  const name = dataset.path.slice(1);
  const codec = codecOf(metadata);
  const matlabClass = attrs.MATLAB_class?.value;
  if (isShortString(metadata)) {
    if (USED_TEXT.test(name)) contents.texts.set(name, String(dataset.value));
  } else if (!codec || !metadata.shape || attrs.MATLAB_empty || attrs.MATLAB_object_decode) {
    const kind = attrs.MATLAB_empty ? 'empty' : (matlabClass ?? 'not numeric');
    contents.others.push(`${name} (${kind})`);
  } else if (matlabClass === 'char' && 2 * metadata.total_size <= MAX_STRING_BYTES) {
    const units = Uint16Array.from(datasetArray(context, dataset, codec, true).read());
    contents.texts.set(name, new TextDecoder('utf-16le').decode(units));
  } else {
    contents.arrays.push(datasetArray(context, dataset, codec, matlab));
  }
  addAttributes(context, dataset);
}

function addEntries(context: Context, matlab: boolean): void {
  const { root, contents, source } = context;
  const paths = root.paths();
  checkLimit(`${source.name}: the number of arrays`, paths.length, MAX_ARRAYS);
  // MATLAB keeps the insides of cells and objects under "#refs#" and "#subsystem#".
  const hidden = matlab ? ['#'] : [];
  addAttributes(context, root);
  for (const path of paths) {
    if (hidden.some((prefix) => path.startsWith(prefix))) continue;
    const entry = root.get(path);
    if (entry && 'slice' in entry) {
      addDataset(context, entry, matlab);
    } else if (!entry || !('keys' in entry)) {
      contents.others.push(`${path} (a link or type)`);
    } else if (entry.attrs.MATLAB_sparse) {
      contents.others.push(`${path} (sparse)`);
      hidden.push(`${path}/`);
    } else {
      addAttributes(context, entry);
    }
  }
}

function isFromOctave({ root }: Hdf5File): boolean {
  const first = root.keys().length ? root.get(root.keys()[0]) : undefined;
  return !!first && 'attrs' in first && 'OCTAVE_NEW_FORMAT' in first.attrs;
}

/** Octave's `save -hdf5` makes each variable and field a group of "type" and "value". */
function unwrapOctave(contents: Contents): void {
  for (const array of contents.arrays) array.name = array.name.replace(/([^/]+)\/value/g, '$1');
  contents.texts.clear();
}

export async function readHdf5(
  source: ByteSource,
  matlab: boolean,
): Promise<Contents & { close(): void }> {
  const file = await openHdf5File(source);
  const contents = emptyContents();
  try {
    file.guard(() => {
      const octave = isFromOctave(file);
      addEntries({ ...file, source, contents }, matlab || octave);
      if (octave) unwrapOctave(contents);
    });
  } catch (error) {
    file.close();
    throw error;
  }
  return { ...contents, close: file.close };
}
