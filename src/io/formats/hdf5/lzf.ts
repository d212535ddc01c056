// The LZF filter that h5py has built in, given to HDF5 as a plugin that only reads.
import { bytesOf } from '../../bytes/pack.js';
import type { Library } from './library.js';

export const LZF_FILTER = 32000;
const PLUGIN_FOLDER = '/plugins';
const FILTER_PLUGIN = 0;

/** The length that `packed` expands to, or 0 if it is invalid. Fills `target` if there is one. */
function expand(packed: Uint8Array, target?: Uint8Array): number {
  let [at, filled] = [0, 0];
  while (at < packed.length) {
    const control = packed[at++];
    if (control < 32) {
      // That many bytes follow as they are, and one more.
      if (target) for (let i = 0; i <= control; i++) target[filled + i] = packed[at + i];
      at += control + 1;
      filled += control + 1;
      continue;
    }
    // A repeat of earlier output, which it may overlap.
    const length = 2 + (control >> 5) + (control >> 5 === 7 ? packed[at++] : 0);
    const from = filled - 1 - 256 * (control & 31) - packed[at++];
    if (!(from >= 0)) return 0;
    if (target) for (let i = 0; i < length; i++) target[filled + i] = target[from + i];
    filled += length;
  }
  return at === packed.length ? filled : 0;
}

/** A table holds only WebAssembly functions, so `work` passes through a module that exports its import. */
function addToTable(table: WebAssembly.Table, work: (...words: number[]) => number): number {
  const I32 = 0x7f;
  const type = [1, 0x60, work.length, ...Array(work.length).fill(I32), 1, I32];
  const sections = [1, type.length, ...type, ...[2, 5, 1, 0, 0, 0, 0], ...[7, 4, 1, 0, 0, 0]];
  const module = new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, ...sections));
  const index = table.grow(1);
  table.set(index, new WebAssembly.Instance(module, { '': { '': work } }).exports['']);
  return index;
}

/** Returns the plugin's `dlsym`, which takes the address of a function's name. */
export function installLzf(library: Library, table: WebAssembly.Table): (symbol: number) => number {
  const words = (): Uint32Array => new Uint32Array(library.HEAPU8.buffer);

  /** HDF5's H5Z_func_t. It replaces the buffer, and returns its length, or 0 for a failure. */
  const filter = addToTable(table, (_flags, _count, _settings, bytes, sizeAt, bufferAt) => {
    const input = words()[bufferAt / 4];
    const packed = (): Uint8Array => library.HEAPU8.subarray(input, input + bytes);
    const size = expand(packed());
    const output = size > 0 && size < 2 ** 31 && library._malloc(size);
    if (!output) return 0;
    expand(packed(), library.HEAPU8.subarray(output, output + size));
    library._free(input);
    words()[bufferAt / 4] = output;
    words()[sizeAt / 4] = size;
    return size;
  });

  // H5Z_class2_t: version, id, can encode, can decode, name, two hooks for writing, the filter.
  const description = bytesOf(Uint32Array.of(1, LZF_FILTER, 0, 1, 0, 0, 0, filter));
  const address = library._malloc(description.length);
  library.HEAPU8.set(description, address);
  const functions: Record<string, number> = {
    H5PLget_plugin_type: addToTable(table, () => FILTER_PLUGIN),
    H5PLget_plugin_info: addToTable(table, () => address),
  };
  library.FS.mkdir(PLUGIN_FOLDER);
  library.FS.writeFile(`${PLUGIN_FOLDER}/liblzf.so`, 'lzf');
  library.insert_plugin_search_path(PLUGIN_FOLDER, 0);
  return (symbol) => functions[library.UTF8ToString(symbol)] ?? 0;
}
