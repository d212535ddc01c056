// The operating system's errors, in words that name the cause.
import { EquiscatterError, InputError } from '../../core/errors.js';

const FULL: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the disk or a limit allows',
};
const BAD_PATH: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of its path is not a folder',
  EEXIST: 'part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ELOOP: 'its links form a loop',
  ENAMETOOLONG: 'its name is too long',
};

export function diskFull(path: string, cause: string): EquiscatterError {
  const message = `Cannot write ${path}: ${cause}. Any earlier file of that name is unchanged.`;
  return new EquiscatterError('disk-full', message, { path });
}

/** Runs `work`, and explains a system error as a failure to read or write `path`. */
export function explained<T>(action: 'read' | 'write', path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code = '', syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    if (code in FULL) throw diskFull(path, FULL[code]);
    const cause = code === 'EBUSY' ? 'another program has it locked' : (BAD_PATH[code] ?? message);
    const text = `Cannot ${action} ${path}: ${cause}.`;
    if (!(code in BAD_PATH)) throw new EquiscatterError('io-failure', text, { path });
    throw new InputError(code === 'ENOENT' ? 'not-found' : 'bad-option', text, { path });
  }
}
