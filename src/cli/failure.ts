// Turns whatever a command throws into an exit status, a message, and a code for scripts.
import { EquiscatterError, type ErrorDetails, InputError } from '../core/errors.js';
import { printable, printableLines } from '../core/text.js';
import { addressAdvice } from './address-limit.js';
import { inFlags, withLeadingFlag } from './flags.js';

/** The operating system's refusals, as [cause, code, exit status]. A bad path is bad input. */
const SYSTEM_ERRORS: Record<string, [string, string, number]> = {
  ENOENT: ['No such file or folder', 'not-found', 2],
  ENOTDIR: ['Part of the path is not a folder', 'bad-option', 2],
  EISDIR: ['A file was expected, but this is a folder', 'bad-option', 2],
  ENAMETOOLONG: ['The name is too long', 'bad-option', 2],
  EACCES: ['Permission was denied', 'bad-option', 2],
  EROFS: ['The file system is read-only', 'bad-option', 2],
  ENOSPC: ['The disk is full', 'disk-full', 1],
  EDQUOT: ['The disk quota is used up', 'disk-full', 1],
  EFBIG: ['The file is larger than the system allows', 'io-failure', 1],
};

/** Failures that the work itself did not cause, so that another run may get further. */
const PASSING = ['interrupted', 'disk-full', 'io-failure', 'worker-died', 'out-of-memory'];

/** A failure that left work at the path `kept`. `note` says so, and `rerun` how to carry on if that can help. */
export class ResumableFailure extends Error {
  readonly details: { kept: string; resumable: boolean };

  constructor(cause: unknown, kept: string, note: string, rerun?: string) {
    const resumable = !!rerun && cause instanceof EquiscatterError && PASSING.includes(cause.code);
    super(resumable ? `${note} ${rerun}` : note, { cause });
    this.details = { kept, resumable };
  }
}

export interface Failure {
  status: number;
  code: string;
  message: string;
  details: ErrorDetails;
}

export function describeFailure(error: unknown): Failure {
  if (error instanceof ResumableFailure) {
    const failure = describeFailure(error.cause);
    return {
      ...failure,
      message: `${failure.message}\n${printable(error.message)}`,
      details: { ...failure.details, ...error.details },
    };
  }
  if (error instanceof EquiscatterError) {
    const { code, details } = error;
    const worded = inFlags(withLeadingFlag(error.message, details.option));
    const message = [printable(worded), addressAdvice(error)].filter(Boolean).join('\n');
    return { status: error instanceof InputError ? 2 : 1, code, message, details };
  }
  const { code: errno = '', path, stack } = (error ?? {}) as NodeJS.ErrnoException;
  if (Object.hasOwn(SYSTEM_ERRORS, errno)) {
    const [cause, code, status] = SYSTEM_ERRORS[errno];
    const message = path ? `${cause}: ${printable(path)}` : `${cause}.`;
    return { status, code, message, details: { path } };
  }
  // Only a bug gets this far, and its report needs the stack.
  const message = printableLines(stack ?? String(error));
  return { status: 1, code: 'internal', message, details: {} };
}
