// The record of an unfinished output, kept beside its staged files in the folder <output>.partial.
import fs from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { PlannedArray } from '../../io/write/layout.js';
import { writeThrough } from './atomic.js';
import { outlastLock, removeFile } from './refusals.js';

export const JOURNAL_VERSION = 1;
const JOURNAL_NAME = 'journal.json';

export interface Journal {
  version: number;
  /** The run that may write. A later run takes over, and the earlier one then stops. */
  owner: string;
  /** What a resumed run must agree with. */
  settings: Record<string, unknown>;
  /** One for each staged file, once the first sample has come. */
  plans?: PlannedArray[][];
  /** Samples that have reached the disk. */
  written: number;
  /** The staged files are complete, and only have to be moved into place. */
  sealed: boolean;
}

export function stagedPath(folder: string, index: number): string {
  return join(folder, `staged-${index}`);
}

export function saveJournal(folder: string, journal: Journal): void {
  // JSON has no Infinity, which is the radius of far-field data.
  const text = JSON.stringify(journal, (_, value) =>
    value === Infinity ? { infinite: true } : value,
  );
  const path = join(folder, JOURNAL_NAME);
  writeThrough(`${path}.${journal.owner}`, path, new TextEncoder().encode(text));
}

export function cannotResume(folder: string, cause: string): string {
  return `Cannot resume from ${folder}: ${cause}. Delete that folder to start again.`;
}

export function loadJournal(folder: string): Journal | undefined {
  const path = join(folder, JOURNAL_NAME);
  if (!fs.existsSync(path)) return undefined;
  const text = outlastLock(() => fs.readFileSync(path, 'utf8'));
  let journal: Partial<Journal> | undefined;
  try {
    journal = JSON.parse(text, (_, value) => (value?.infinite === true ? Infinity : value));
  } catch {
    // Reported below.
  }
  if (Number(journal?.version) > JOURNAL_VERSION) {
    const cause = 'a newer release wrote it, so upgrade equiscatter';
    throw new InputError('newer-format', cannotResume(folder, cause));
  }
  if (journal?.settings && Number.isSafeInteger(journal.written)) return journal as Journal;
  throw new InputError('corrupt-file', cannotResume(folder, 'its journal is damaged'));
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
    if (before === now) continue;
    const cause = `it was started with other settings (${key} was ${before} and is now ${now})`;
    throw new InputError('bad-option', cannotResume(folder, cause), { setting: key });
  }
}

/** Removes what we put in the folder, and the folder if nothing else is in it. */
export function removeStaging(folder: string): void {
  if (!fs.existsSync(folder)) return;
  // The journal sorts first, and goes first: it must never describe files that are gone.
  const ours = fs.readdirSync(folder).filter((name) => /^(journal\.json|staged-\d+$)/.test(name));
  for (const name of ours.sort()) removeFile(join(folder, name));
  if (fs.readdirSync(folder).length === 0) outlastLock(() => fs.rmdirSync(folder));
}
