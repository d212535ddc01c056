// What a browser's worker runs.
import type { Endpoint } from 'comlink';
import { serve } from './serve.js';
import { services } from './services.js';

/** Takes a lock that only this worker's end can free. Pages served over plain HTTP have no locks. */
function holdLock(): Promise<string | undefined> {
  const name = `equiscatter-${Math.random()}`;
  return new Promise((resolve) => {
    if (!navigator.locks) return resolve(undefined);
    navigator.locks
      .request(name, () => new Promise(() => resolve(name)))
      .catch(() => resolve(undefined));
  });
}

serve(self as Endpoint, services, holdLock());
