// The library's errors. `code` is for programs and stays stable; `message` names the cause.

/** Options to spread over those of the call that went wrong. One that is `undefined` is to be left out. */
export type Remedy = Record<string, unknown>;

export type ErrorDetails = Record<string, unknown> & { remedy?: Remedy };

/** A failure that the caller's input did not cause, such as a dead worker or a diverging loss. */
export class EquiscatterError extends Error {
  override name = 'EquiscatterError';

  /** `details` holds plain values only, so that it survives the trip from a worker. */
  constructor(
    readonly code: string,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }

  /** The options that would mend it, if their values are known. */
  get remedy(): Remedy | undefined {
    return this.details.remedy;
  }
}

export type InputErrorCode =
  | 'bad-option'
  | 'bad-shape'
  | 'not-finite'
  | 'bad-value'
  | 'model-mismatch'
  | 'unsupported'
  | 'too-large'
  | 'not-found'
  | 'corrupt-file'
  | 'ambiguous-file'
  | 'newer-format';

/** A bad option, array or file. The command exits with status 2. */
export class InputError extends EquiscatterError {
  override name = 'InputError';

  constructor(code: InputErrorCode, message: string, details: ErrorDetails = {}) {
    super(code, message, details);
  }
}

export function badOption(option: string, message: string, remedy?: Remedy): InputError {
  return new InputError('bad-option', message, { option, ...(remedy && { remedy }) });
}

/** Something doubtful that does not stop the work. */
export interface Warning {
  code: string;
  message: string;
  /** Why an answer is doubted. It is stable, like `code`, which several causes may share. */
  cause?: string;
  /** The options that would mend it, if their values are known. */
  remedy?: Remedy;
  /** The options that were stated, by the caller, the rig or the format, and that the data refute. */
  refuted?: string[];
  /** Another cause that fits the data as well, and gives another picture. */
  rival?: string;
}
