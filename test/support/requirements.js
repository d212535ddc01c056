// What a test needs from outside the repository. Without it the test is pending; under CI it fails.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** `context` is mocha's `this`. */
export function need(context, available, what) {
  if (available) return;
  if (process.env.CI === 'true') throw new Error(`CI needs ${what}.`);
  context.skip();
}

/** The path of a reference file, such as `forward/far.npz`. */
export function referenceFile(context, name) {
  const path = resolve(process.env.EQUISCATTER_DATA ?? '../shared/data', name);
  need(context, existsSync(path), `the reference data at ${path} (set EQUISCATTER_DATA)`);
  return path;
}
