// Which slot a dropped file belongs in, by its name.
import type { Role, Slots } from './bench.js';

const EMPTY_WORD =
  /^(empty|air|water|bath|background|bg|incident|ref|reference|without|blank|calib\w*)$/;
const BEFORE_WORD = /^(before|baseline)$/;

/** A "cell in water" is a cell. */
function hasWord({ name }: File, pattern: RegExp): boolean {
  const words =
    name
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/[a-z]+/g) ?? [];
  return words.some((word, i) => pattern.test(word) && !/^(in|with|on)$/.test(words[i - 1]));
}

export const isRig = ({ name }: File): boolean => /\.json$/i.test(name);

function roleOf(file: File): Role {
  if (isRig(file)) return 'rig';
  if (hasWord(file, EMPTY_WORD)) return 'empty';
  return hasWord(file, BEFORE_WORD) ? 'before' : 'data';
}

/** Roles without a file are left out. Scans that all sound empty, as "air" and "rod_air" do, are all taken as data. */
export function sortFiles(files: File[]): Partial<Slots> {
  const scans = files.filter((file) => !isRig(file));
  const areAlike = scans.length > 1 && scans.every((file) => roleOf(file) === roleOf(scans[0]));
  const slots: Partial<Record<Role, File[]>> = {};
  for (const file of files)
    (slots[areAlike && !isRig(file) ? 'data' : roleOf(file)] ??= []).push(file);
  return slots;
}
