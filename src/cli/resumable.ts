// The file from which an interrupted waveform inversion carries on.
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../core/errors.js';
import type { TaskOptions } from '../core/types.js';
import type { CheckpointOptions } from '../jobs/inversion-checkpoint.js';
import { setAside, writeFileAtomic } from '../node/files/atomic.js';
import { explained } from '../node/files/failures.js';
import { removeFile } from '../node/files/refusals.js';
import { ResumableFailure } from './failure.js';
import { checkpointPath } from './footprint.js';
import type { Terminal } from './terminal.js';

export interface ResumeFlags {
  out: string;
  resume?: boolean;
  checkpointSeconds?: number;
}

export function readCheckpoint(path: string): Uint8Array {
  return new Uint8Array(explained('read', path, () => readFileSync(path)));
}

/** Gives `invert` the options with which it resumes and saves. The checkpoint goes once it has succeeded. */
export async function resumably(
  terminal: Terminal,
  { out, resume, checkpointSeconds }: ResumeFlags,
  invert: (options: CheckpointOptions & Omit<TaskOptions, 'signal'>) => Promise<void>,
): Promise<void> {
  const path = checkpointPath(out);
  const checkpoint = existsSync(path) ? readCheckpoint(path) : undefined;
  // Only once the work has begun is it known that the checkpoint fits.
  let unannounced = checkpoint !== undefined;
  try {
    await invert({
      checkpoint,
      checkpointSeconds,
      onCheckpoint: (bytes) => writeFileAtomic(path, bytes),
      onProgress(progress) {
        if (unannounced) terminal.note(`Resuming from ${path}.`);
        unannounced = false;
        terminal.progress(progress);
      },
      onWarning(warning) {
        if (warning.code !== 'other-checkpoint') return terminal.warn(warning);
        unannounced = false;
        if (resume)
          throw new InputError(
            'bad-option',
            `Cannot resume: ${path} is of other data or options.`,
            { path },
          );
        terminal.warn({
          ...warning,
          message: `${warning.message} It has moved to ${setAside(path)}.`,
        });
      },
    });
  } catch (error) {
    if (!existsSync(path)) throw error;
    if (!(error instanceof InputError))
      throw new ResumableFailure(
        error,
        path,
        `The inversion so far is kept in ${path}.`,
        'Run the same command to carry on.',
      );
    if (error.code !== 'corrupt-file' || !checkpoint) throw error;
    throw new ResumableFailure(error, path, `Move or delete ${path} to start afresh.`);
  }
  explained('write', path, () => removeFile(path));
}
