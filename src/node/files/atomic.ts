// A file is replaced by renaming a complete one over it, so a reader sees the old or the new.
// write-file-atomic 7 ignores a short write: under `ulimit -f 8` it put 8,192 of 100,000 bytes in place,
// and reported success. It also needs the whole file in memory, which a volume may not fit.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { explained } from './failures.js';
import { changeMode, outlastLock, removeFile, syncIfSupported } from './refusals.js';
import { descriptorStore } from './store.js';

/** Where `path` leads once links are followed, whether or not anything is there yet. */
export function realPath(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || dirname(path) === path) throw error;
  }
  const folder = realPath(dirname(path));
  const link = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return link ? realPath(resolve(folder, fs.readlinkSync(path))) : join(folder, basename(path));
}

/** The real path of an output file, which must not replace a folder, a device or a read-only file. */
export function outputTarget(path: string): string {
  const target = realPath(path);
  const status = fs.statSync(target, { throwIfNoEntry: false });
  const refuse = (cause: string): never => {
    throw new InputError('bad-option', `Cannot write ${path}: it is ${cause}.`, { path });
  };
  if (!status) return target;
  if (!status.isFile())
    refuse(`${status.isDirectory() ? 'a folder' : 'a pipe or device'}, not a file`);
  // A rename asks only the folder's permission, and root may write to anything.
  if (!(status.mode & 0o222)) refuse('read-only');
  fs.accessSync(target, fs.constants.W_OK);
  return target;
}

/** Moves an earlier run's work out of the way, to the first free name of PATH.old, PATH.old2 and so on. Gives that name. */
export function setAside(path: string): string {
  return explained('write', path, () => {
    let free = `${path}.old`;
    for (let n = 2; fs.lstatSync(free, { throwIfNoEntry: false }); n++) free = `${path}.old${n}`;
    outlastLock(() => fs.renameSync(path, free));
    return free;
  });
}

/** One level at a time: Node's recursive mkdir loops for ever under a folder that refuses with ENOENT. */
export function makeFolder(path: string): void {
  if (fs.existsSync(path)) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  try {
    fs.mkdirSync(path);
  } catch (error) {
    // Shards that start together make the same folder.
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/** Moves a finished file into place, with the permissions of the one that it replaces. */
export function replaceFile(finished: string, target: string): void {
  const earlier = fs.statSync(target, { throwIfNoEntry: false });
  if (earlier) changeMode(finished, earlier.mode & 0o777);
  outlastLock(() => fs.renameSync(finished, target));
}

/** Writes the `pieces` to `temporary`, waits for the disk, and renames it to `target`. */
export function writeThrough(
  temporary: string,
  target: string,
  pieces: Uint8Array | Iterable<Uint8Array>,
): void {
  const descriptor = fs.openSync(temporary, 'w');
  try {
    try {
      let written = 0;
      for (const bytes of pieces instanceof Uint8Array ? [pieces] : pieces) {
        descriptorStore(target, descriptor, written + bytes.length).write(bytes, written);
        written += bytes.length;
      }
      syncIfSupported(() => fs.fsyncSync(descriptor));
    } finally {
      fs.closeSync(descriptor);
    }
    replaceFile(temporary, target);
  } finally {
    removeFile(temporary);
  }
}

/** Writes a whole file, creating its folder. An earlier file survives any failure or kill. */
export async function writeFileAtomic(
  path: string,
  content: Uint8Array | Iterable<Uint8Array> | string,
): Promise<void> {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  explained('write', path, () => {
    const target = outputTarget(path);
    makeFolder(dirname(target));
    writeThrough(join(dirname(target), `.equiscatter-${randomUUID()}.tmp`), target, bytes);
  });
}
