import { EquiscatterError } from '../core/errors.js';

/** Aborts on the first SIGINT or SIGTERM, so that a command can save its work. A second ends it. */
export function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.on(name, () => {
      first ??= performance.now();
      // npm passes on the terminal's Ctrl-C, so one key press can arrive twice.
      if (performance.now() - first > 1000) process.exit(1);
      controller.abort(
        new EquiscatterError('interrupted', `Stopped by ${name}.`, { signal: name }),
      );
    });
  }
  return controller.signal;
}
