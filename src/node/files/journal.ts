// The record of an unfinished output, kept beside its staged files in the folder <output>.partial.
import fs from 'node:fs';
import { join } from 'node:path';
import { type ErrorDetails, InputError, type InputErrorCode } from '../../core/errors.js';
import type { PlannedArray } from '../../io/write/layout.js';
import { realPath, writeThrough } from './atomic.js';
import { outlastLock, removeFile, syncIfSupported } from './refusals.js';

/** The second adds notes, and the third plans that widen. */
export const JOURNAL_VERSION = 3;
const JOURNAL_NAME = 'journal.json';
const NOTES_NAME = 'notes.jsonl';

export interface Journal {
  version: number;
  /** The run that may write. A later run takes over, and the earlier one then stops. */
  owner: string;
  /** What a resumed run must agree with. */
  settings: Record<string, unknown>;
  /** One for each staged file, once the first sample has come. */
  plans?: PlannedArray[][];
  /** The number of the first staged file, 0 by default. Wider plans get new files, so that a kill finds either set whole. */
  firstFile?: number;
  /** Samples that have reached the disk. */
  written: number;
  /** The staged files are complete, and only have to be moved into place. */
  sealed: boolean;
}

/** The folder in which the output at `path` is built. */
export const stagingFolder = (path: string): string => `${realPath(path)}.partial`;

export function stagedPath(folder: string, index: number): string {
  return join(folder, `staged-${index}`);
}

// JSON has no Infinity, which is the radius of far-field data.
const toJson = (data: unknown): string =>
  JSON.stringify(data, (_, value) => (value === Infinity ? { infinite: true } : value));

/** Undefined for a damaged text. */
function fromJson(text: string) {
  try {
    return JSON.parse(text, (_, value) => (value?.infinite === true ? Infinity : value));
  } catch {
    return undefined;
  }
}

export function saveJournal(folder: string, journal: Journal): void {
  const path = join(folder, JOURNAL_NAME);
  writeThrough(`${path}.${journal.owner}`, path, new TextEncoder().encode(toJson(journal)));
}

/** Adds to what is known of the samples besides their arrays: [index, note] for each. */
export function saveNotes(folder: string, notes: [number, unknown][]): void {
  const descriptor = outlastLock(() => fs.openSync(join(folder, NOTES_NAME), 'a'));
  try {
    // Each begins a line, since a kill may have cut the last one short.
    fs.writeFileSync(descriptor, notes.map((entry) => `\n${toJson(entry)}`).join(''));
    syncIfSupported(() => fs.fdatasyncSync(descriptor));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The last note on each of the first `count` samples. */
export function loadNotes(folder: string, count: number): unknown[] {
  const path = join(folder, NOTES_NAME);
  const text = fs.existsSync(path) ? outlastLock(() => fs.readFileSync(path, 'utf8')) : '';
  const notes = new Map(
    text.split('\n').map(fromJson).filter(Array.isArray) as [number, unknown][],
  );
  return Array.from({ length: count }, (_, index) => notes.get(index));
}

export function cannotResume(
  code: InputErrorCode,
  folder: string,
  cause: string,
  details?: ErrorDetails,
): InputError {
  const message = `Cannot resume from ${folder}: ${cause}. Move or delete that folder to start again.`;
  return new InputError(code, message, { folder, ...details });
}

export function loadJournal(folder: string): Journal | undefined {
  const path = join(folder, JOURNAL_NAME);
  if (!fs.existsSync(path)) return undefined;
  const text = outlastLock(() => fs.readFileSync(path, 'utf8'));
  const journal: Partial<Journal> | undefined = fromJson(text);
  if (Number(journal?.version) > JOURNAL_VERSION) {
    const cause = 'a newer release wrote it, so upgrade equiscatter';
    throw cannotResume('newer-format', folder, cause);
  }
  if (journal?.settings && Number.isSafeInteger(journal.written)) return journal as Journal;
  throw cannotResume('corrupt-file', folder, 'its journal is damaged');
}

/** Whether the folder holds samples, or a journal that cannot say. */
export function holdsWork(folder: string): boolean {
  try {
    return !!loadJournal(folder)?.written;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

/** Up to version 2, the answers for a volume were built as VOLUME.h5. */
export function adoptEarlierFolder(path: string): void {
  const [earlier, folder] = [`${path}.h5`, path].map(stagingFolder);
  if (fs.existsSync(folder) || !holdsWork(earlier) || loadJournal(earlier)!.version > 2) return;
  outlastLock(() => fs.renameSync(earlier, folder));
}

export function checkSettings(
  folder: string,
  journal: Journal,
  settings: Journal['settings'],
): void {
  for (const key of new Set([...Object.keys(settings), ...Object.keys(journal.settings)])) {
    const [before, now] = [journal.settings[key], settings[key]].map((value) =>
      JSON.stringify(value),
    );
    // Before version 3 a default method was recorded too, and a shard's first sample was not.
    const unrecorded = key === 'firstSample' ? !before : ['method', 'model'].includes(key) && !now;
    if (before === now || (journal.version < 3 && unrecorded)) continue;
    const cause = `it was started with other settings (${key} was ${before} and is now ${now})`;
    throw cannotResume('bad-option', folder, cause, { setting: key });
  }
}

/** Removes what we put in the folder, and the folder if nothing else is in it. */
export function removeStaging(folder: string): void {
  if (!fs.existsSync(folder)) return;
  // The journal sorts first, and goes first: it must never describe files that are gone.
  const ours = fs
    .readdirSync(folder)
    .filter((name) => /^(journal\.json(\.[\da-f-]{36})?|notes\.jsonl|staged-\d+)$/.test(name));
  for (const name of ours.sort()) removeFile(join(folder, name));
  if (fs.readdirSync(folder).length === 0) outlastLock(() => fs.rmdirSync(folder));
}
