// One file in the HDF5 library, which reads it straight from a ByteSource.
import { EquiscatterError, InputError } from '../../../core/errors.js';
import { corrupt, type ByteSource } from '../../bytes/source.js';
import type { Library } from './library.js';
import { hdf5Runtime, type Runtime } from './runtime.js';

export interface Hdf5File {
  source: ByteSource;
  /**
   * Runs library calls, and turns whatever they report into an InputError. `bytes` is how much
   * they should have to decode: the time and memory that they get grow with it.
   */
  call<T>(work: (library: Library, id: bigint) => T, bytes?: number): T;
  close(): void;
}

type Transfer = (
  stream: unknown,
  heap: Int8Array,
  pointer: number,
  length: number,
  position: number,
) => number;

/** The parts of Emscripten's file system that h5wasm's types leave out. */
interface Operations {
  stream_ops: { read?: Transfer; write?: Transfer };
}
interface FileSystem {
  create(path: string): Operations & { usedBytes: number };
  getStream(descriptor: number): Operations;
  unlink(path: string): void;
}

const STANDARD_ERROR = 2;
/** What any call may use, and what each byte adds. Healthy files need a small part of either. */
const TURNS = { base: 2 ** 24, perByte: 256 };
const HEAP_GROWTH = { base: 2 ** 27, perByte: 4 };
let filesOpened = 0;

function heapBytes(heap: Int8Array, pointer: number, length: number): Uint8Array {
  return new Uint8Array(heap.buffer, pointer, length);
}

/** HDF5 prints a stack of causes, the innermost last. */
function innermostCause(report: string): string {
  const causes = [...report.matchAll(/#\d+: .*?\(\): (.*)/g)].map((match) => match[1]);
  return causes.at(-1) ?? report.trim();
}

function failure(source: ByteSource, { fuel, heap }: Runtime, report: string): InputError {
  if (fuel.value < 0n) return corrupt(source, 'its structure sends HDF5 round in circles');
  if (heap.refusedBy === 'limit') {
    return corrupt(source, 'reading it takes far more memory than its headers claim');
  }
  if (heap.refusedBy) return new InputError('too-large', `${source.name}: HDF5 ran out of memory.`);
  return corrupt(source, `HDF5 reports "${innermostCause(report)}"`);
}

export async function openHdf5File(source: ByteSource): Promise<Hdf5File> {
  const runtime = await hdf5Runtime();
  const { library, fuel, heap } = runtime;
  const files = library.FS as unknown as FileSystem;
  const path = `/equiscatter-${filesOpened++}`;
  let id = -1n;
  let readFailure: unknown;
  let unreadBytes = 0;

  const node = files.create(path);
  node.usedBytes = source.size;
  const read: Transfer = (_, memory, pointer, length, position) => {
    const available = Math.max(0, Math.min(length, source.size - position));
    // Reading earns time, but only for one pass, so that a loop which reads still ends.
    if (unreadBytes > 0) fuel.value += BigInt(TURNS.perByte * available);
    unreadBytes -= available;
    try {
      if (available > 0) source.readInto(heapBytes(memory, pointer, available), position);
    } catch (error) {
      // Unwinding through the library would leave it in an unknown state.
      readFailure = error;
    }
    return available;
  };
  node.stream_ops = { ...node.stream_ops, read };

  // Many h5wasm calls report failure only by printing, so what they print is caught and thrown.
  const call: Hdf5File['call'] = (work, bytes = 0) => {
    const errors = files.getStream(STANDARD_ERROR);
    const usual = errors.stream_ops;
    let report = '';
    const write: Transfer = (_, memory, pointer, length) => {
      report += new TextDecoder().decode(heapBytes(memory, pointer, length));
      return length;
    };
    errors.stream_ops = { ...usual, write };
    readFailure = heap.refusedBy = undefined;
    unreadBytes = source.size;
    fuel.value = BigInt(TURNS.base + TURNS.perByte * bytes);
    heap.limit = library.HEAPU8.length + HEAP_GROWTH.base + HEAP_GROWTH.perByte * bytes;
    try {
      const result = work(library, id);
      if (!report && !readFailure && !heap.refusedBy) return result;
    } catch (error) {
      if (error instanceof EquiscatterError && !report) throw error;
      runtime.spoilt ||= error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
      report ||= String(error);
    } finally {
      errors.stream_ops = usual;
    }
    runtime.spoilt ||= !!heap.refusedBy;
    throw readFailure ?? failure(source, runtime, report);
  };

  try {
    id = call(() => library.open(path, library.H5F_ACC_RDONLY, false, -1, -1));
  } finally {
    // The open descriptor keeps the node alive.
    files.unlink(path);
  }
  // A spoilt library is dropped whole, and its failure to close a file would hide the cause.
  const close = (): void => void (runtime.spoilt || call(() => library.close_file(id)));
  return { source, call, close };
}
