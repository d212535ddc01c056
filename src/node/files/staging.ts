// Streams samples into staged files, and moves those into place once they are complete.
// The journal counts a sample only after it is on disk, so a kill at any moment loses no more than
// the last moments of work, and what is rewritten on resuming is the same bytes at the same place.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { EquiscatterError, InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import type { OutputFormat, PlannedArray } from '../../io/write/layout.js';
import { copyRecords, layOut, planFor, restamped, writeRecord } from '../../io/write/plan.js';
import type { FileSettings, PlannedFile } from '../../io/write/plan.js';
import type { Provenance, RecordArray } from '../../io/write/records.js';
import { makeFolder, outputTarget, replaceFile, setAside } from './atomic.js';
import { cannotResume, checkSettings, holdsWork, JOURNAL_VERSION, loadJournal } from './journal.js';
import { removeStaging, saveJournal, saveNotes, stagedPath } from './journal.js';
import { stagingFolder, type Journal } from './journal.js';
import { outlastLock, removeFile, syncIfSupported } from './refusals.js';
import { checkRoom } from './room.js';
import { descriptorStore } from './store.js';

const COMMIT_INTERVAL_MS = 500;

export interface Job extends FileSettings, Pick<TaskOptions, 'onWarning'> {
  path: string;
  /** The files to make: `path` itself, or files inside it. */
  targets: string[];
  format: OutputFormat;
  resume?: boolean;
}

/** What is kept of a sample for a resumed run, and is no part of the output. */
export interface Note {
  /** The sample is worth a wait for the disk. */
  costly?: boolean;
}

interface StagedFile extends PlannedFile {
  descriptor: number;
}

function closeAll(files: StagedFile[]): void {
  for (const { descriptor } of files.splice(0)) fs.closeSync(descriptor);
}

export class Staging {
  private readonly folder: string;
  private readonly targets: string[];
  private readonly journal: Journal;
  private files: StagedFile[] = [];
  private unsavedNotes: [number, unknown][] = [];
  private lastCommit = -Infinity;
  private open = true;

  constructor(private readonly job: Job) {
    this.targets = job.targets.map(outputTarget);
    this.folder = stagingFolder(job.path);
    const settings = {
      ...job.provenance,
      'the sample count': job.count,
      'the file count': job.targets.length,
    };
    const earlier = job.resume ? loadJournal(this.folder) : undefined;
    const resumed = earlier?.written ? earlier : undefined;
    if (resumed) checkSettings(this.folder, resumed, settings);
    else if (!holdsWork(this.folder)) removeStaging(this.folder);
    else {
      const message = `Starting afresh. The work of an interrupted run at ${job.path} has moved to ${setAside(this.folder)}.`;
      warn(job, { code: 'work-set-aside', message });
    }
    const fresh = { written: 0, sealed: false };
    this.journal = {
      ...(resumed ?? fresh),
      settings,
      version: JOURNAL_VERSION,
      owner: randomUUID(),
    };
    if (resumed) this.reopen(resumed);
    makeFolder(this.folder);
    saveJournal(this.folder, this.journal);
  }

  get written(): number {
    return this.journal.written;
  }

  /** `records` has one entry for each target. */
  append(records: RecordArray[][], note?: Note): void {
    const { path, count } = this.job;
    this.checkOpen();
    if (this.written === count) {
      throw new InputError('bad-option', `${path} already has all of its ${count} samples.`);
    }
    const earlier = this.files.map(({ plan }) => plan);
    const plans = records.map((record, i) => planFor(record, this.written, this.job, earlier[i]));
    if (plans.some((plan, i) => plan !== earlier[i])) this.replan(plans);
    records.forEach((record, i) => writeRecord(this.files[i], record, this.written));
    if (note) this.unsavedNotes.push([this.written, note]);
    this.journal.written++;
    if (note?.costly || performance.now() - this.lastCommit > COMMIT_INTERVAL_MS) this.commit();
  }

  /** The provenance stands before the samples, so they move into new files. Sealed files have it already. */
  amend(more: Provenance): void {
    this.checkOpen();
    const provenance = { ...this.job.provenance, ...more };
    if (!this.journal.sealed)
      this.replan(this.files.map(({ plan }) => restamped(plan, provenance)));
  }

  /** Completes the staged files, and gives their paths. They stay until `finish` or `discard`. */
  seal(): string[] {
    const { path, count } = this.job;
    this.checkOpen();
    if (this.written < count) {
      throw new InputError(
        'bad-option',
        `${path} has only ${this.written} of its ${count} samples.`,
      );
    }
    if (!this.journal.sealed) {
      this.commit();
      for (const { layout, store } of this.files) layout.seal(store);
      this.commit(true);
    }
    closeAll(this.files);
    return this.journal.plans!.map((plan, i) => {
      const staged = this.stagedPath(i);
      const { size } = layOut(this.job.format, plan);
      if (fs.existsSync(staged)) outlastLock(() => fs.truncateSync(staged, size));
      return staged;
    });
  }

  finish(): void {
    const staged = this.seal();
    this.release();
    this.targets.forEach((target, i) => {
      // A run that was killed here may have moved it already.
      if (!fs.existsSync(staged[i])) return;
      makeFolder(dirname(target));
      replaceFile(staged[i], target);
    });
    removeStaging(this.folder);
  }

  suspend(): void {
    if (!this.open) return;
    if (this.written === 0) return this.discard();
    try {
      this.commit();
    } catch (error) {
      // The last commit stands, and the failure that led here is the one to report.
      if (!(error instanceof EquiscatterError) && !(error as NodeJS.ErrnoException).syscall)
        throw error;
    } finally {
      this.release();
    }
  }

  discard(): void {
    if (!this.open) return;
    this.release();
    if (this.isOwner()) removeStaging(this.folder);
  }

  private stagedPath(index: number, first = this.journal.firstFile ?? 0): string {
    return stagedPath(this.folder, first + index);
  }

  /** Starts files with these plans, and moves the samples so far into them. */
  private replan(plans: PlannedArray[][]): void {
    const needed = plans.reduce(
      (total, plan) => total + layOut(this.job.format, plan).workingSize,
      0,
    );
    checkRoom(this.job.path, this.folder, needed);
    this.checkOwner();
    const narrow = this.files.map((_, i) => this.stagedPath(i));
    const firstFile = (this.journal.firstFile ?? 0) + narrow.length;
    let spare = this.openFiles(plans, 'w+', firstFile);
    try {
      this.files.forEach((file, i) => copyRecords(file, spare[i], this.written));
      [this.files, spare] = [spare, this.files];
    } finally {
      closeAll(spare);
    }
    Object.assign(this.journal, { plans, firstFile });
    if (narrow.length > 0) this.commit();
    narrow.forEach(removeFile);
  }

  private reopen({ plans = [], sealed }: Journal): void {
    const intact = this.targets.every((target, i) => {
      if (!plans[i]) return false;
      const { size, workingSize } = layOut(this.job.format, plans[i]);
      const sizeOf = (path: string) => fs.statSync(path, { throwIfNoEntry: false })?.size;
      const staged = sizeOf(this.stagedPath(i));
      return staged === workingSize || (sealed && (staged ?? sizeOf(target)) === size);
    });
    if (!intact)
      throw cannotResume('corrupt-file', this.folder, 'its samples are missing or truncated');
    if (!sealed) this.files = this.openFiles(plans, 'r+');
  }

  private openFiles(plans: PlannedArray[][], mode: 'w+' | 'r+', first?: number): StagedFile[] {
    const files: StagedFile[] = [];
    try {
      plans.forEach((plan, i) => {
        const layout = layOut(this.job.format, plan);
        const descriptor = outlastLock(() => fs.openSync(this.stagedPath(i, first), mode));
        const store = descriptorStore(this.job.path, descriptor, layout.workingSize);
        files.push({ descriptor, plan, layout, store });
        fs.ftruncateSync(descriptor, layout.workingSize);
      });
      return files;
    } catch (error) {
      closeAll(files);
      throw error;
    }
  }

  private commit(sealed = this.journal.sealed): void {
    this.checkOwner();
    for (const { descriptor } of this.files) syncIfSupported(() => fs.fdatasyncSync(descriptor));
    if (this.unsavedNotes.length > 0) saveNotes(this.folder, this.unsavedNotes);
    this.unsavedNotes = [];
    saveJournal(this.folder, { ...this.journal, sealed });
    this.journal.sealed = sealed;
    this.lastCommit = performance.now();
  }

  private isOwner(): boolean {
    return loadJournal(this.folder)?.owner === this.journal.owner;
  }

  private checkOwner(): void {
    if (this.isOwner()) return;
    const message = `Stopped writing ${this.job.path}: another run has taken over, or ${this.folder} was removed.`;
    throw new EquiscatterError('output-taken', message);
  }

  private checkOpen(): void {
    if (!this.open) throw new InputError('bad-option', `The writer of ${this.job.path} is closed.`);
  }

  private release(): void {
    this.open = false;
    closeAll(this.files);
  }
}
