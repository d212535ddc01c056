// One inversion on several threads. It runs on one of them, whose requests to the others pass through the
// caller's thread, since threads have no line to each other.
import type { MisfitForm, MisfitWorker } from '../inverse/misfit/worker.js';
import type { RemoteObject } from './connection.js';

type Request = { helper: number } & (
  { assign: Parameters<MisfitWorker['assign']> } | { x: Float64Array; form: MisfitForm }
);

export interface Delegation {
  helperCount?: number;
  /** Resolves to undefined once the caller has stopped the task. */
  delegate?(request: Request): Promise<unknown>;
}

/** The caller's side. */
export function delegationTo(helpers: RemoteObject[], signal?: AbortSignal): Delegation {
  return {
    helperCount: helpers.length,
    delegate: (request) =>
      'assign' in request
        ? helpers[request.helper].call('assign', request.assign)
        : helpers[request.helper].task('evaluate', [request.x], {
            signal,
            ...request.form,
          }),
  };
}

/** The inversion's side. */
export function helpersBehind({ helperCount = 0, delegate }: Delegation): MisfitWorker[] {
  return Array.from({ length: helperCount }, (_, helper) => ({
    assign: async (...assign) => void (await delegate!({ helper, assign })),
    async evaluate(x, { signal, ...form }) {
      const results = await delegate!({ helper, x, form });
      signal?.throwIfAborted();
      return results as ReturnType<MisfitWorker['evaluate']>;
    },
  }));
}
