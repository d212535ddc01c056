// h5wasm, loaded on first use and reading straight from a ByteSource. It sees only its own
// in-memory file system, so links inside a file cannot reach other files.
import type * as H5wasm from 'h5wasm';
import { EquiscatterError } from '../../core/errors.js';
import { startWebAssembly } from '../../wasm/startup.js';
import { corrupt, type ByteSource } from '../bytes/source.js';

export type Library = Awaited<typeof H5wasm.ready>;

export interface Hdf5File {
  root: H5wasm.File;
  library: Library;
  /** Runs library calls, and turns whatever they report into an InputError. */
  guard<T>(work: () => T): T;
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
let filesOpened = 0;

function heapBytes(heap: Int8Array, pointer: number, length: number): Uint8Array {
  return new Uint8Array(heap.buffer, pointer, length);
}

/** HDF5 prints a stack of causes, the innermost last. */
function innermostCause(report: string): string {
  const causes = [...report.matchAll(/#\d+: .*?\(\): (.*)/g)].map((match) => match[1]);
  return causes.at(-1) ?? report.trim();
}

export async function openHdf5File(source: ByteSource): Promise<Hdf5File> {
  const h5wasm = await import('h5wasm');
  const library = await startWebAssembly(() => h5wasm.ready);
  const files = library.FS as unknown as FileSystem;
  const path = `/equiscatter-${filesOpened++}-${Math.random()}`;
  let readFailure: unknown;

  const node = files.create(path);
  node.usedBytes = source.size;
  const read: Transfer = (_, heap, pointer, length, position) => {
    const available = Math.max(0, Math.min(length, source.size - position));
    try {
      if (available > 0) source.readInto(heapBytes(heap, pointer, available), position);
    } catch (error) {
      // Unwinding through the library would leave it in an unknown state.
      readFailure = error;
    }
    return available;
  };
  node.stream_ops = { ...node.stream_ops, read };

  // Many h5wasm calls report failure only by printing, so what they print is caught and thrown.
  function guard<T>(work: () => T): T {
    const errors = files.getStream(STANDARD_ERROR);
    const usual = errors.stream_ops;
    let report = '';
    const write: Transfer = (_, heap, pointer, length) => {
      report += new TextDecoder().decode(heapBytes(heap, pointer, length));
      return length;
    };
    errors.stream_ops = { ...usual, write };
    readFailure = undefined;
    try {
      const result = work();
      if (!report && !readFailure) return result;
    } catch (error) {
      if (error instanceof EquiscatterError && !report) throw error;
      report ||= String(error);
    } finally {
      errors.stream_ops = usual;
    }
    throw readFailure ?? corrupt(source, `HDF5 reports "${innermostCause(report)}"`);
  }

  try {
    const root = guard(() => new h5wasm.File(path, 'r'));
    return { root, library, guard, close: () => void guard(() => root.close()) };
  } finally {
    // The open descriptor keeps the node alive.
    files.unlink(path);
  }
}
