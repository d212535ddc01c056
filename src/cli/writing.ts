// An output of many samples. It carries on from an interrupted run, and keeps its samples if it stops.
import { InputError } from '../core/errors.js';
import { breathe } from '../core/task.js';
import { explained } from '../node/files/failures.js';
import { cannotResume, loadNotes, stagingFolder } from '../node/files/journal.js';
import type { Note } from '../node/files/staging.js';
import type { Output, WriterOptions } from '../node/files/writers.js';
import { ResumableFailure } from './failure.js';
import { formatCount } from './format.js';
import type { Terminal } from './terminal.js';

export interface SampleNote extends Note {
  /** A digest of what the sample was made from. */
  sample?: string;
}

export interface Writing<Item, N extends SampleNote> {
  out: string;
  count: number;
  provenance: WriterOptions['provenance'];
  /** Fail, and do not start afresh, if an interrupted run does not fit. */
  resume?: boolean;
  open(path: string, options: WriterOptions): Output<Item>;
  /** Of what a sample is made from, unless the provenance settles that. */
  digestAt?(index: number): string;
  /** Makes the samples that follow those of the `notes`, which grow with each `append`. */
  fill(append: (item: Item, note: N) => void, notes: readonly N[]): Promise<void>;
  /** What the provenance gains from the work itself, if anything. */
  learnt?(notes: readonly N[]): WriterOptions['provenance'];
  /** Takes the complete file in place of `out`. */
  use?(path: string, notes: readonly N[]): Promise<void>;
  /** The samples are mere copies, and not worth keeping. */
  copies?: boolean;
}

/** Undefined if there is an interrupted run that does not fit. */
async function reopen<Item, N extends SampleNote>(
  { task }: Terminal,
  { out, count, provenance, resume, open, digestAt }: Writing<Item, N>,
): Promise<[Output<Item>, N[]] | undefined> {
  const folder = explained('write', out, () => stagingFolder(out));
  let output: Output<Item> | undefined;
  try {
    output = open(out, { count, provenance, resume: true, onWarning: task.onWarning });
    const { written } = output;
    const notes = explained('read', folder, () => loadNotes(folder, written)) as N[];
    for (let index = 0; digestAt && index < written; index++) {
      await breathe(task.signal);
      if (notes[index]?.sample !== digestAt(index))
        throw cannotResume('bad-option', folder, 'it was started on other data', { sample: index });
    }
    return [output, notes];
  } catch (error) {
    output?.suspend();
    if (resume || !(error instanceof InputError && error.details.folder === folder)) throw error;
  }
}

/** Resolves to the note on each sample, and how many of them an earlier run had made. */
export async function writeSamples<Item, N extends SampleNote = SampleNote>(
  terminal: Terminal,
  writing: Writing<Item, N>,
): Promise<{ notes: N[]; resumedAt: number }> {
  const { out, count, provenance, open, fill, use, copies } = writing;
  const reopened = await reopen(terminal, writing);
  let output = reopened?.[0];
  const notes = reopened?.[1] ?? [];
  const resumedAt = notes.length;
  if (resumedAt > 0) terminal.note(`Resuming after ${resumedAt} of ${count} samples.`);
  function append(item: Item, note: N): void {
    // Only now is another run's work set aside, so that options which cannot work leave it in place.
    output ??= open(out, { count, provenance, onWarning: terminal.task.onWarning });
    output.append(item, note);
    notes.push(note);
  }
  try {
    if (resumedAt < count) await fill(append, notes);
    const learnt = writing.learnt?.(notes);
    if (learnt) output!.amend(learnt);
    if (use) await use(output!.seal(), notes);
    else output!.finish();
    output!.discard();
  } catch (error) {
    output?.[copies ? 'discard' : 'suspend']();
    if (copies || !output?.written) throw error;
    const kept = `${out}.partial`;
    const note = `The work on ${formatCount(output.written, 'sample')} is kept in ${kept}.`;
    throw new ResumableFailure(error, kept, note, 'Run the same command to carry on.');
  }
  return { notes, resumedAt };
}
