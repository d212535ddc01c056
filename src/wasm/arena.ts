import { EquiscatterError, InputError } from '../core/errors.js';

const PAGE_BYTES = 65536;
const ALIGNMENT = 64;

/** A stack allocator over one instance's memory. Any allocation may detach earlier views. */
export class Arena {
  private top: number;
  private held?: { memory: WebAssembly.Memory; giveBack(): void };

  constructor(memory: WebAssembly.Memory, base: number, giveBack: () => void) {
    this.held = { memory, giveBack };
    this.top = base;
  }

  private get memory(): WebAssembly.Memory {
    if (this.held) return this.held.memory;
    throw new EquiscatterError('disposed', 'This object has been disposed of, with its memory.');
  }

  /** Hands the memory on to the next instance. Views and kernels must not be used afterwards. */
  release(): void {
    this.held?.giveBack();
    this.held = undefined;
  }

  /** The block's contents are unspecified. */
  allocate(bytes: number): number {
    const pointer = Math.ceil(this.top / ALIGNMENT) * ALIGNMENT;
    // The spare line lets a kernel load a whole vector at the end of the last block.
    const missing = pointer + bytes + ALIGNMENT - this.memory.buffer.byteLength;
    if (missing > 0 && !this.grow(missing)) {
      const megabytes = Math.ceil((pointer + bytes) / 2 ** 20);
      throw new InputError(
        'too-large',
        `This problem needs at least ${megabytes} MB of WebAssembly memory, which is not available.`,
        { megabytes },
      );
    }
    this.top = pointer + bytes;
    return pointer;
  }

  /** V8 counts a grown memory as new, and may collect all garbage for it. So it grows by an eighth at least, where there is room. */
  private grow(bytes: number): boolean {
    const { memory } = this;
    return [Math.max(bytes, memory.buffer.byteLength / 8), bytes].some((step) => {
      try {
        memory.grow(Math.ceil(step / PAGE_BYTES));
        return true;
      } catch {
        return false;
      }
    });
  }

  /** `count` float32 zeros. */
  zeros(count: number): number {
    const pointer = this.allocate(4 * count);
    this.f32(pointer, count).fill(0);
    return pointer;
  }

  /** Copies `values` in. */
  put(values: Float32Array | Float64Array | Int32Array): number {
    const pointer = this.allocate(values.byteLength);
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    new Uint8Array(this.memory.buffer, pointer, bytes.length).set(bytes);
    return pointer;
  }

  /** Frees the block at `pointer` and all later ones. */
  freeFrom(pointer: number): void {
    this.top = pointer;
  }

  /** Runs synchronous `work`, then frees all that it allocated. */
  scoped<T>(work: () => T): T {
    const top = this.top;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** The whole memory. */
  bytes(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.memory.buffer);
  }

  /** The same, for records. */
  words(): Uint32Array {
    return new Uint32Array(this.memory.buffer);
  }

  f32(pointer: number, count: number): Float32Array<ArrayBuffer> {
    return new Float32Array(this.memory.buffer, pointer, count);
  }

  f64(pointer: number, count: number): Float64Array<ArrayBuffer> {
    return new Float64Array(this.memory.buffer, pointer, count);
  }

  i32(pointer: number, count: number): Int32Array<ArrayBuffer> {
    return new Int32Array(this.memory.buffer, pointer, count);
  }
}
