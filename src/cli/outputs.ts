// Checks on output paths, made before any long work.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { InputError } from '../core/errors.js';
import { outputTarget } from '../node/files/atomic.js';
import { explained } from '../node/files/failures.js';

function refuse(path: string, cause: string): never {
  throw new InputError('bad-option', `Cannot write ${path}: ${cause}.`, { path });
}

/** For files that are written at the end. The streaming writers make their own checks when opened. */
export function checkWritable(path: string, ending?: string): void {
  if (ending && extname(path).toLowerCase() !== ending) {
    refuse(path, `its name must end in ${ending}`);
  }
  explained('write', path, () => {
    let folder = dirname(resolve(outputTarget(path)));
    // Missing folders are made when the file is.
    while (!existsSync(folder)) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) refuse(path, `${folder} is not a folder`);
    accessSync(folder, constants.W_OK);
  });
}

/** Fills a writer and puts its file in place. After a failure nothing is left of it. */
export async function complete(
  writer: { finish(): Promise<void>; discard(): Promise<void> },
  fill: () => Promise<void>,
): Promise<void> {
  try {
    await fill();
    await writer.finish();
  } finally {
    await writer.discard();
  }
}
