// Preloaded with --import. WASM_FAULT=idle makes each start of WebAssembly outlast the event loop
// unless something else holds it. WASM_FAULT=full refuses every instance while `globalThis.full` is set.
import { setTimeout } from 'node:timers/promises';

const fault = process.env.WASM_FAULT;
globalThis.full = fault === 'full';

for (const name of ['compile', 'instantiate']) {
  const real = WebAssembly[name];
  WebAssembly[name] = async (...args) => {
    if (fault === 'idle') await setTimeout(20, undefined, { ref: false });
    if (globalThis.full && name === 'instantiate') {
      throw new RangeError('Out of memory: Cannot allocate Wasm memory for new instance');
    }
    return real(...args);
  };
}
