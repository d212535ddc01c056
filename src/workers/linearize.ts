// A linearised map whose fields live in another thread.
import type { Measurement, Medium } from '../core/types.js';
import type { LinearizedMap, SimulateOptions } from '../forward/index.js';
import { disposedMap } from '../forward/linearized/linearize.js';
import type { Connection, RemoteObject } from './connection.js';

/** The thread cannot see that a map has been dropped, so it is told. */
const forgotten = /* @__PURE__ */ new FinalizationRegistry(
  (remote: RemoteObject) => void remote.release(),
);

export async function linearizeOn(
  thread: Connection,
  medium: Medium,
  options: SimulateOptions = {},
): Promise<LinearizedMap> {
  const remote = await thread.open('linearized');
  const measurement = await remote
    .task<Measurement>('start', [medium], options)
    .catch(async (error) => {
      await remote.release();
      throw error;
    });
  const state = { disposed: false };
  forgotten.register(state, remote);
  const product =
    (method: string) =>
    async (input: unknown): Promise<never> => {
      if (state.disposed) throw disposedMap();
      return remote.task<never>(method, [input], { signal: options.signal });
    };
  return {
    measurement,
    jvp: product('jvp'),
    vjp: product('vjp'),
    dispose() {
      state.disposed = true;
      void remote.release();
    },
  };
}
