// The answers that an interrupted `reconstruct` had finished, and from which it carries on.
import { existsSync, renameSync } from 'node:fs';
import { digest } from '../core/digest.js';
import { InputError, type Warning } from '../core/errors.js';
import { breathe } from '../core/task.js';
import type { Dataset, Sample } from '../core/types.js';
import type { Reconstruction } from '../jobs/reconstruct.js';
import { explained } from '../node/files/failures.js';
import { cannotResume, loadNotes, removeStaging, stagingFolder } from '../node/files/journal.js';
import { createNotingWriter, type NotingWriter } from '../node/files/writers.js';
import type { ResumeFlags } from './resumable.js';
import type { Terminal } from './terminal.js';

/** What the command reports of an answer, and its file does not hold. */
export interface Outcome extends Pick<
  Reconstruction,
  'misfit' | 'trusted' | 'report' | 'stage' | 'handedOver' | 'backend'
> {
  /** An inversion made it, so it is saved at once. */
  costly?: boolean;
  /** A digest of the sample that was answered. */
  sample: string;
  /** Against the true medium. */
  error?: number;
  /** Of the answer's domain. */
  unit?: string;
  /** Those given since the answer before. */
  warnings?: Warning[];
}

export const digestSample = ({ measurement, medium }: Sample): string =>
  digest([measurement, medium?.eta, medium?.etaImag]);

type Options = Parameters<typeof createNotingWriter>[1];
type Opened = { writer: NotingWriter<Outcome>; finished: Outcome[] };

async function reopen(
  out: string,
  samples: Dataset,
  options: Options,
  signal: AbortSignal,
): Promise<Opened> {
  const writer = createNotingWriter<Outcome>(out, { ...options, resume: true });
  try {
    const folder = stagingFolder(out);
    const finished = explained('read', folder, () =>
      loadNotes(folder, writer.written),
    ) as Outcome[];
    for (const [index, outcome] of finished.entries()) {
      await breathe(signal);
      if (outcome?.sample === digestSample(samples.read(index))) continue;
      const cause = outcome ? 'it was started on other data' : 'it has no record of its data';
      throw new InputError('bad-option', cannotResume(folder, cause));
    }
    return { writer, finished };
  } catch (error) {
    await writer.suspend();
    throw error;
  }
}

/** Carries on from a run on the same samples with the same settings. Any other is moved aside, unless --resume. */
export async function openAnswerWriter(
  terminal: Terminal,
  { out, resume }: ResumeFlags,
  samples: Dataset,
  options: Options,
): Promise<Opened> {
  try {
    return await reopen(out, samples, options, terminal.signal);
  } catch (error) {
    if (resume || !(error instanceof InputError)) throw error;
    const folder = explained('write', out, () => stagingFolder(out));
    if (!existsSync(folder)) throw error;
    const setAside = `${folder}.old`;
    explained('write', setAside, () => {
      removeStaging(setAside);
      renameSync(folder, setAside);
    });
    terminal.warn(
      `An interrupted run at ${out} had other data or options. Starting afresh. Its work has moved to ${setAside}.`,
    );
    return { writer: createNotingWriter(out, options), finished: [] };
  }
}
