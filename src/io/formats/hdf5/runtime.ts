// h5wasm, started on first use, with bounds on the work and the memory of each call. It sees only
// its own in-memory file system, so links inside a file cannot reach other files.
import { decodeBase64 } from '../../../core/base64.js';
import { startWebAssembly } from '../../../wasm/startup.js';
import createLibrary, { binary } from '../../generated/h5wasm.js';
import type { Library } from './library.js';
import { installLzf } from './lzf.js';

export interface Runtime {
  library: Library;
  /** Turns of its loops that the library may still make before it traps. A BigInt. */
  fuel: WebAssembly.Global;
  heap: Heap;
  /** Set once a call was cut off, which leaves the library in an unknown state. */
  spoilt: boolean;
}

interface Heap {
  /** In bytes. */
  limit: number;
  /** What last kept it from growing. */
  refusedBy?: 'limit' | 'machine';
}

type Imports = WebAssembly.Imports & { env: { emscripten_resize_heap(bytes: number): boolean } };

async function start(): Promise<Runtime> {
  const module = await WebAssembly.compile(decodeBase64(binary));
  const heap: Heap = { limit: Infinity };
  let instance!: WebAssembly.Instance;

  function adapted(imports: Imports): WebAssembly.Imports {
    function emscripten_resize_heap(bytes: number): boolean {
      const allowed = bytes >>> 0 <= heap.limit;
      if (allowed && imports.env.emscripten_resize_heap(bytes)) return true;
      heap.refusedBy = allowed ? 'machine' : 'limit';
      return false;
    }
    // The only shared library that HDF5 can find is our LZF filter.
    const loader = { _dlopen_js: () => 1, _dlsym_js: (_: number, at: number) => lzfAddresses(at) };
    return { ...imports, env: { ...imports.env, ...loader, emscripten_resize_heap } };
  }

  const library = await new Promise<Library>((resolve, reject) => {
    const instantiateWasm = (imports: Imports, receive: (...parts: object[]) => void): void =>
      void WebAssembly.instantiate(module, adapted(imports))
        .then((made) => receive((instance = made), module))
        .catch(reject);
    createLibrary({ noInitialRun: true, instantiateWasm }).then(resolve, reject);
  });
  const { fuel, __indirect_function_table: table } = instance.exports;
  const lzfAddresses = installLzf(library, table as WebAssembly.Table);
  return { library, fuel: fuel as WebAssembly.Global, heap, spoilt: false };
}

let shared: Promise<Runtime> | undefined;

/** Files share one instance. One that failed to start, or was spoilt, takes no more of them. */
export function hdf5Runtime(): Promise<Runtime> {
  const fresh = (): Promise<Runtime> => startWebAssembly(start);
  shared = shared?.then((runtime) => (runtime.spoilt ? fresh() : runtime), fresh) ?? fresh();
  return shared;
}
