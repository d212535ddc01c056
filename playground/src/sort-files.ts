// Which slot a dropped file belongs in, by its name.

export const ROLES = ['data', 'empty', 'rig'] as const;
export type Role = (typeof ROLES)[number];

const EMPTY_WORD = /^(empty|water|bath|background|incident|reference|without|blank|calib\w*)$/;
const TOUCHSTONE_NAME = /\.(s\d+p|ts)$/i;

/** A "cell in water" is a cell. */
function soundsEmpty({ name }: File): boolean {
  const words =
    name
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/[a-z]+/g) ?? [];
  return words.some((word, i) => EMPTY_WORD.test(word) && !/^(in|with|on)$/.test(words[i - 1]));
}

/** Of two Touchstone files with no telling name, the second is taken as the empty one. Roles without a file are left out. */
export function sortFiles(files: File[]): Partial<Record<Role, File[]>> {
  const rig = files.filter(({ name }) => /\.json$/i.test(name));
  const rest = files.filter((file) => !rig.includes(file));
  let empty = rest.filter(soundsEmpty);
  if (rest.length === 2 && empty.length !== 1)
    empty = rest.every(({ name }) => TOUCHSTONE_NAME.test(name)) ? rest.slice(1) : [];
  const data = rest.filter((file) => !empty.includes(file));
  return Object.fromEntries(Object.entries({ rig, empty, data }).filter(([, some]) => some.length));
}
