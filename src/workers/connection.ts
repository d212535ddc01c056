// The caller's end of a connection to one thread. comlink alone would leave calls to a dead thread
// pending for ever, so every call is also listed here, where death and closing can reject it.
import { expose, wrap } from 'comlink';
import type { Endpoint, Remote } from 'comlink';
import { EquiscatterError } from '../core/errors.js';
import type { Warning } from '../core/errors.js';
import { warn } from '../core/task.js';
import type { TaskOptions } from '../core/types.js';
import { CALLBACKS, compact, fromErrorRecord } from './wire.js';
import type { CallbackName, HostApi, ThreadApi } from './wire.js';

/** A running thread, whatever the platform. */
export interface Thread {
  endpoint: Endpoint;
  terminate(): void | Promise<unknown>;
  /** Whether the thread should keep the process alive. */
  setBusy?(busy: boolean): void;
}

export type SpawnThread = (onDeath: (cause: string) => void) => Promise<Thread>;

/** An object that lives in a thread. */
export interface RemoteObject {
  /** Calls a method as it stands: arguments and result are cloned, and nothing else happens. */
  call<T>(method: string, args: unknown[]): Promise<T>;
  /** Calls `method(...args, options)` with live callbacks and signal, and moves the result. */
  task<T>(method: string, args: unknown[], options?: object): Promise<T>;
  /** Stops the object's tasks and frees it. Never rejects. */
  release(): Promise<void>;
}

type Callbacks = Partial<Record<CallbackName, (value: unknown) => unknown>>;

export class Connection {
  private readonly remote: Remote<ThreadApi>;
  private readonly pending = new Set<(error: Error) => void>();
  private readonly listeners = new Map<number, (name: CallbackName, value: unknown) => unknown>();
  private lastId = 0;
  private failure?: EquiscatterError;
  private terminated?: unknown;
  private onEnd!: () => void;
  /** Resolves when the thread has died or been closed. */
  readonly ended = new Promise<void>((resolve) => (this.onEnd = resolve));

  private constructor(private readonly thread: Thread) {
    this.remote = wrap<ThreadApi>(this.thread.endpoint);
    const host: HostApi = {
      callback: async (id, name, value) => this.listeners.get(id)?.(name, value),
    };
    expose(host, this.thread.endpoint);
  }

  static async start(spawn: SpawnThread): Promise<Connection> {
    let onDeath!: (cause: string) => void;
    const death = new Promise<string>((resolve) => (onDeath = resolve));
    const connection = new Connection(await spawn(onDeath));
    void death.then((cause) => connection.die(cause));
    const lock = await connection.guard((remote) => remote.ready());
    // A browser fires no event when it ends a worker, but it does free the worker's locks.
    if (lock) void navigator.locks.request(lock, () => onDeath('the browser ended it'));
    return connection;
  }

  async open(service: string, settings?: unknown): Promise<RemoteObject> {
    const target = ++this.lastId;
    await this.guard((remote) => remote.open(target, service, compact(settings)));
    return {
      call: <T>(method: string, args: unknown[]) =>
        this.guard((remote) => remote.call({ id: 0, target, method }, ...args)) as Promise<T>,
      task: <T>(method: string, args: unknown[], options = {}) =>
        this.task(target, method, args, options) as Promise<T>,
      release: () => this.guard((remote) => remote.release(target)).catch(() => {}),
    };
  }

  async close(): Promise<void> {
    this.fail(new EquiscatterError('worker-closed', 'The worker has been closed.'));
    await this.terminated;
  }

  private die(cause: string): void {
    this.fail(new EquiscatterError('worker-died', `A worker died: ${cause}.`));
  }

  private fail(failure: EquiscatterError): void {
    if (this.failure) return;
    this.failure = failure;
    this.onEnd();
    for (const reject of this.pending) reject(failure);
    this.pending.clear();
    this.thread.setBusy?.(true);
    this.terminated = this.thread.terminate();
  }

  private guard<T>(send: (remote: Remote<ThreadApi>) => Promise<T>): Promise<T> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise<T>((resolve, reject) => {
      const reply = send(this.remote);
      this.pending.add(reject);
      this.thread.setBusy?.(true);
      reply
        .finally(() => {
          this.pending.delete(reject);
          if (!this.failure) this.thread.setBusy?.(this.pending.size > 0);
        })
        .then(resolve, (record) => reject(fromErrorRecord(record)));
    });
  }

  private task(target: number, method: string, args: unknown[], options: object): Promise<unknown> {
    const { signal, onProgress, onWarning, onCheckpoint, delegate, ...settings } =
      options as TaskOptions & Callbacks;
    const handlers: Callbacks = {
      onProgress,
      onCheckpoint,
      delegate,
      onWarning: (warning) => warn({ onWarning }, warning as Warning),
    };
    const callbacks = CALLBACKS.filter((name) => handlers[name]);
    const id = ++this.lastId;

    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let stopped: { reason: unknown } | undefined;
      const stop = (reason: unknown): void => {
        stopped ??= { reason };
        this.guard((remote) => remote.abort(id)).catch(() => {});
        // An aborted run still has a last checkpoint to deliver.
        if (!onCheckpoint) reject(reason);
      };
      const onAbort = (): void => stop(signal?.reason);
      signal?.addEventListener('abort', onAbort);
      this.listeners.set(id, async (name, value) => {
        if (stopped && name !== 'onCheckpoint') return undefined;
        try {
          const result = await handlers[name]?.(value);
          // What a user's callback returns may not be cloneable.
          return name === 'delegate' ? result : undefined;
        } catch (error) {
          return stop(error);
        }
      });
      const header = { id, target, method, callbacks };
      this.guard((remote) => remote.call(header, ...compact([...args, settings])))
        .finally(() => {
          this.listeners.delete(id);
          signal?.removeEventListener('abort', onAbort);
          if (stopped) throw stopped.reason;
        })
        .then(resolve, reject);
    });
  }
}
