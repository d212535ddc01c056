// What crosses between threads, and in which form. comlink's own error handler keeps only name and
// message, and its handler table is shared with the host application, so errors travel as records.
import { EquiscatterError, InputError } from '../core/errors.js';
import type { ErrorDetails, InputErrorCode } from '../core/errors.js';

/** The options of a task that stay on the caller's side and are called from the thread. */
export const CALLBACKS = ['onProgress', 'onWarning', 'onCheckpoint', 'delegate'] as const;
export type CallbackName = (typeof CALLBACKS)[number];

export interface CallHeader {
  id: number;
  /** The remote object, as `open` numbered it. */
  target: number;
  method: string;
  /** Present for a task: its last argument is an options object that gets these and a signal. */
  callbacks?: CallbackName[];
}

export interface ThreadApi {
  /** Resolves to the name of a Web Lock that the thread holds while it lives, if there is one. */
  ready(): Promise<string | undefined>;
  open(target: number, service: string, settings: unknown): Promise<void>;
  call(header: CallHeader, ...args: unknown[]): Promise<unknown>;
  abort(id: number): void;
  release(target: number): Promise<void>;
}

export interface HostApi {
  /** Only `delegate` has a result. */
  callback(id: number, name: CallbackName, value: unknown): Promise<unknown>;
}

interface ErrorRecord {
  name: string;
  message: string;
  stack?: string;
  code?: unknown;
  details?: ErrorDetails;
}

export function toErrorRecord(thrown: unknown): ErrorRecord {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack, code, details } = error as EquiscatterError;
  return { name, message, stack, code, details };
}

function construct({ name, message, code, details }: ErrorRecord): Error {
  if (name === 'InputError') return new InputError(code as InputErrorCode, message, details);
  if (name === 'EquiscatterError') return new EquiscatterError(code as string, message, details);
  const Class = [TypeError, RangeError, SyntaxError].find((known) => known.name === name) ?? Error;
  const error = new Class(message);
  if (error.name !== name) error.name = name;
  return code === undefined ? error : Object.assign(error, { code });
}

export function fromErrorRecord(record: unknown): Error {
  // A real Error arose on this side, such as an argument that cannot be cloned.
  if (record instanceof Error) return record;
  return Object.assign(construct(record as ErrorRecord), { stack: (record as ErrorRecord).stack });
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && value.constructor === Object;
}

function fillsBuffer(view: ArrayBufferView): boolean {
  return view.byteLength === view.buffer.byteLength;
}

/** The buffers under `value` that nothing else can be a different part of. */
export function ownBuffers(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (fillsBuffer(value) && value.buffer instanceof ArrayBuffer) found.add(value.buffer);
  } else if (Array.isArray(value) || isPlainObject(value)) {
    for (const item of Object.values(value)) ownBuffers(item, found);
  }
  return found;
}

/** Cloning a view copies its whole buffer, which may be a dataset; this copies out the part seen. Shared memory is not cloned. */
export function compact<T>(value: T): T {
  if (ArrayBuffer.isView(value)) {
    if (!(value.buffer instanceof ArrayBuffer)) return value;
    // The generic slice, because Buffer's own makes no copy.
    const { slice } = Uint8Array.prototype;
    return fillsBuffer(value) ? value : (slice.call(value) as T);
  }
  if (Array.isArray(value)) return value.map(compact) as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, compact(item)])) as T;
}
