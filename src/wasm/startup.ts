// Every wait for the engine to compile or instantiate WebAssembly goes through here.
import { EquiscatterError } from '../core/errors.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Emscripten passes the engine's RangeError on only as text. */
const ALLOCATION_FAILURE = /out of memory|(could not|cannot|failed to) (allocate|reserve)/i;

function outOfMemory(cause: string): EquiscatterError {
  const advice = globalThis.process?.versions?.node
    ? 'Use fewer workers. Under `ulimit -v`, start Node 20.15 or later with --disable-wasm-trap-handler.'
    : 'A page and its workers share about 120 of them, so use fewer workers or close idle ones.';
  const message = `There is no room for another WebAssembly memory. ${advice}`;
  return new EquiscatterError('out-of-memory', message, { cause });
}

/**
 * Node does not count a compilation as pending work. With nothing else to wait for, it leaves its
 * event loop and blocks until V8's threads are idle, and one of those may be waiting for this thread
 * to collect garbage. A timer keeps the loop turning.
 */
export async function startWebAssembly<T>(start: () => Promise<T>): Promise<T> {
  const timer = setTimeout(() => {}, LONGEST_TIMER_MS);
  try {
    return await start();
  } catch (error) {
    throw ALLOCATION_FAILURE.test(String(error)) ? outOfMemory(String(error)) : error;
  } finally {
    clearTimeout(timer);
  }
}
