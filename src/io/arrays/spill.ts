// Samples kept one after another in scratch space. Training reads in random order, which is slow
// in a file whose chunks span many samples or whose sample axis varies fastest.
import { EquiscatterError } from '../../core/errors.js';
import { bytesOf } from '../bytes/pack.js';
import type { ByteSource, ByteStore } from '../bytes/source.js';

export interface Spill {
  /** False if there is no room, in which case the file is simply read more slowly. */
  open(): boolean;
  has(index: number): boolean;
  write(index: number, values: Float32Array): void;
  read(index: number): Float32Array;
}

export function createSpill(
  count: number,
  sampleNumbers: number,
  createScratch: ByteSource['createScratch'],
): Spill {
  const sampleBytes = sampleNumbers * Float32Array.BYTES_PER_ELEMENT;
  let store: ByteStore | undefined;
  let held: Uint8Array | undefined;
  return {
    open() {
      if (held) return !!store;
      held = new Uint8Array(count);
      try {
        store = createScratch?.(count * sampleBytes);
      } catch (error) {
        if (!(error instanceof EquiscatterError)) throw error;
      }
      return !!store;
    },
    has: (index) => held?.[index] === 1,
    write(index, values) {
      store!.write(bytesOf(values), index * sampleBytes);
      held![index] = 1;
    },
    read(index) {
      const values = new Float32Array(sampleNumbers);
      store!.readInto(bytesOf(values), index * sampleBytes);
      return values;
    },
  };
}
