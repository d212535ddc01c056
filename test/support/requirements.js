// What a test needs from outside the repository. Without it the test is pending.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** A program, which CI installs and so insists on. `context` is mocha's `this`. */
export function need(context, available, what) {
  if (available) return;
  if (process.env.CI === 'true') throw new Error(`CI needs ${what}.`);
  context.skip();
}

/** The path of a reference file, such as `forward/far.npz`. */
export function referenceFile(context, name) {
  const folder = process.env.EQUISCATTER_DATA;
  const path = resolve(folder ?? '../shared/data', name);
  // CI cannot install these data, so only a folder that was asked for has to hold them.
  if (!existsSync(path)) {
    if (folder) throw new Error(`EQUISCATTER_DATA has no ${name}.`);
    context.skip();
  }
  return path;
}
