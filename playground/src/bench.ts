// All that describes one measurement. It is one value, which every change replaces whole.

/** Each role has a slot on the page, with this label. */
export const SLOT_LABELS = {
  data: 'Data',
  empty: 'Without the object',
  before: 'Before a change',
  rig: 'Rig',
};
export type Role = keyof typeof SLOT_LABELS;
export const ROLES = Object.keys(SLOT_LABELS) as Role[];
/** The roles of one file each, which go with the data. */
export const COMPANIONS = ROLES.filter((role) => role !== 'data');

export type Slots = Readonly<Record<Role, File[]>>;
/** What is typed into each setting that is not blank. A ticked box has "true". */
export type Entries = Readonly<Record<string, string>>;

export interface Bench extends Slots {
  readonly entries: Entries;
  /** The one to show, if the user has chosen it. */
  readonly sample?: number;
}

export const emptyBench = (): Bench => ({ data: [], empty: [], before: [], rig: [], entries: {} });

const MOST_NAMES = 4;

export function namesOf(files: File[]): string {
  const names = files.slice(0, MOST_NAMES).map(({ name }) => name);
  return (
    names.join(', ') + (files.length > MOST_NAMES ? ` and ${files.length - MOST_NAMES} more` : '')
  );
}

/** Data that replace other data are another measurement, which inherits nothing. Other files complete the one in hand. */
export function withFiles(held: Bench, files: Partial<Slots>): Bench {
  const isAnother = !!files.data?.length && held.data.length > 0;
  return {
    ...(isAnother ? emptyBench() : held),
    ...files,
    ...(files.data && { sample: undefined }),
  };
}

export function withEntries(held: Bench, changes: Entries): Bench {
  const entries = Object.entries({ ...held.entries, ...changes }).filter(([, text]) => text);
  return { ...held, entries: Object.fromEntries(entries) };
}

/** The names of what `last` had and `next` lacks. */
export function putAway(last: Bench, next: Bench): string[] {
  const files = COMPANIONS.flatMap((role) => (next[role].length > 0 ? [] : last[role]));
  const hasSettings = Object.keys(last.entries).some((name) => !next.entries[name]);
  return [...files.map(({ name }) => name), ...(hasSettings ? ['the settings'] : [])];
}

/** `held`, with what it lacks taken from `last`. */
export function completedFrom(last: Bench, held: Bench): Bench {
  const lacking = COMPANIONS.filter((role) => held[role].length === 0);
  const files = Object.fromEntries(lacking.map((role) => [role, last[role]]));
  return { ...held, ...files, entries: { ...last.entries, ...held.entries } };
}
