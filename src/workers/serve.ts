// The thread's end of a connection: it holds remote objects and runs calls on them.
import { expose, transfer, wrap } from 'comlink';
import type { Endpoint } from 'comlink';
import { ownBuffers, toErrorRecord } from './wire.js';
import type { CallHeader, HostApi, ThreadApi } from './wire.js';

/** Makers of remote objects by name. An object's `dispose`, if any, runs when it is released. */
export type Services = Record<string, (settings: never) => Promise<object>>;

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** comlink passes on a thrown value whole only if it is not an Error. */
function throwRecord(error: unknown): never {
  throw toErrorRecord(error);
}

/** Call before the thread's first `await`: a browser drops messages that nobody listens for. */
export function serve(
  endpoint: Endpoint,
  services: Services,
  lock?: Promise<string | undefined>,
): void {
  // Both directions share one port, so that a call's progress always arrives before its result.
  const host = wrap<HostApi>(endpoint);
  const targets = new Map<number, Methods>();
  const running = new Map<number, { target: number; abort(): void; result: Promise<unknown> }>();

  async function runTask(header: CallHeader, args: unknown[], signal: AbortSignal) {
    const options: Record<string, unknown> = { ...(args.at(-1) as object), signal };
    for (const name of header.callbacks ?? []) {
      options[name] = (value: unknown) => host.callback(header.id, name, value);
    }
    const result = await targets.get(header.target)![header.method](...args.slice(0, -1), options);
    const buffers = [...ownBuffers(result)];
    return buffers.length > 0 ? transfer(result, buffers) : result;
  }

  const api: ThreadApi = {
    ready: async () => lock,
    async open(target, service, settings) {
      const object = await services[service](settings as never).catch(throwRecord);
      targets.set(target, object as Methods);
    },
    async call(header, ...args) {
      const { id, target, method } = header;
      try {
        if (!header.callbacks) return await targets.get(target)![method](...args);
        const controller = new AbortController();
        const result = runTask(header, args, controller.signal);
        running.set(id, { target, abort: () => controller.abort(), result });
        return await result;
      } catch (error) {
        throwRecord(error);
      } finally {
        running.delete(id);
      }
    },
    abort: (id) => running.get(id)?.abort(),
    async release(target) {
      const calls = [...running.values()].filter((call) => call.target === target);
      for (const call of calls) call.abort();
      await Promise.allSettled(calls.map((call) => call.result));
      await targets.get(target)?.dispose?.();
      targets.delete(target);
    },
  };
  expose(api, endpoint);
}
