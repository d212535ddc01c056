// Turns whatever a command throws into a message and an exit status.
import { EquiscatterError, InputError } from '../core/errors.js';
import { printable, printableLines } from '../core/text.js';
import { addressAdvice } from './address-limit.js';
import { inFlags, withLeadingFlag } from './flags.js';

/** The operating system's refusals, as [cause, exit status]. A bad path is bad input. */
const SYSTEM_ERRORS: Record<string, [string, number]> = {
  ENOENT: ['No such file or folder', 2],
  ENOTDIR: ['Part of the path is not a folder', 2],
  EISDIR: ['A file was expected, but this is a folder', 2],
  ENAMETOOLONG: ['The name is too long', 2],
  EACCES: ['Permission was denied', 2],
  EROFS: ['The file system is read-only', 2],
  ENOSPC: ['The disk is full', 1],
  EDQUOT: ['The disk quota is used up', 1],
  EFBIG: ['The file is larger than the system allows', 1],
};

/** Failures that the work itself did not cause, so that another run may get further. */
const PASSING = ['interrupted', 'disk-full', 'io-failure', 'worker-died', 'out-of-memory'];

/** A failure, with a sentence on what was `kept`, and one on how to carry on if that can help. */
export class ResumableFailure extends Error {
  constructor(cause: unknown, kept: string, rerun?: string) {
    const passing = cause instanceof EquiscatterError && PASSING.includes(cause.code);
    super(passing && rerun ? `${kept} ${rerun}` : kept, { cause });
  }
}

export function describeFailure(error: unknown): { message: string; status: number } {
  if (error instanceof ResumableFailure) {
    const { message, status } = describeFailure(error.cause);
    return { message: `${message}\n${printable(error.message)}`, status };
  }
  if (error instanceof EquiscatterError) {
    const worded = inFlags(withLeadingFlag(error.message, error.details.option));
    const message = [printable(worded), addressAdvice(error)].filter(Boolean).join('\n');
    return { message, status: error instanceof InputError ? 2 : 1 };
  }
  const { code = '', path, stack } = (error ?? {}) as NodeJS.ErrnoException;
  if (Object.hasOwn(SYSTEM_ERRORS, code)) {
    const [cause, status] = SYSTEM_ERRORS[code];
    return { message: path ? `${cause}: ${printable(path)}` : `${cause}.`, status };
  }
  // Only a bug gets this far, and its report needs the stack.
  return { message: printableLines(stack ?? String(error)), status: 1 };
}
