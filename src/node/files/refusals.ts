// Refusals of a file system that need not end a run.
import fs from 'node:fs';

/** How Windows, and its drives under WSL or CIFS, report a file that another program has open. */
const LOCKED = ['EBUSY', 'EPERM', 'EACCES'];
const UNSUPPORTED = ['ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL'];

/** About 5 s in all. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280, 2560];

function rethrowUnless(codes: string[], error: unknown): void {
  if (!codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
}

/** Repeats `work` while its file is locked, as virus scanners and indexers do to new files. */
export function outlastLock<T>(work: () => T): T {
  for (const pause of PAUSES_MS) {
    try {
      return work();
    } catch (error) {
      rethrowUnless(LOCKED, error);
    }
    // The writers are synchronous, so no timer could fire.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  return work();
}

/** A missing file is no failure. */
export function removeFile(path: string): void {
  outlastLock(() => fs.rmSync(path, { force: true }));
}

/** Does nothing where the mount decides every file's permissions, as on CIFS, FAT and WSL's drives. */
export function changeMode(path: string, mode: number): void {
  try {
    fs.chmodSync(path, mode);
  } catch (error) {
    rethrowUnless([...UNSUPPORTED, 'EPERM', 'EACCES'], error);
  }
}

/** Some shared folders and FUSE mounts cannot be told to wait for the disk. */
export function syncIfSupported(sync: () => void): void {
  try {
    sync();
  } catch (error) {
    rethrowUnless(UNSUPPORTED, error);
  }
}
