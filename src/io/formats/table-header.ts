// What the columns of a table of data are, by the words and units of its header.
import { hertzPerUnit, LABELLED_AXES } from '../parts/pattern.js';

/** A title's role is the first whose words it has. So "source angle" is a source, and "angle" a phase. */
const ROLES = {
  real: /^(re|real)$/,
  imaginary: /^(im|imag|imaginary)$/,
  magnitude: /^(mag|magnitude|amp|ampl|amplitude|abs|modulus|logmag)$/,
  phase: /^(phase|ph|arg)$/,
  frequency: /^(f|freq|frequency|frequencies)$/,
  source: /^(sources?|src|tx|transmitter|transmit|emitter|sender)$/,
  receiver: /^(receivers?|rec|rcv|rx|receive|detector|pixel)$/,
  sample: /^(sample|slice|frame)$/,
  value: /^(value|field|data|complex)$/,
};
export type Role = keyof typeof ROLES;

/** Words that leave a title's meaning as it is. */
const FILLERS =
  /^(index|idx|id|no|nr|num|number|port|antenna|element|part|in|s|[kmgt]?hz|db|deg(rees?)?|rad(ians?)?)$/;

export interface Column {
  index: number;
  title: string;
  words: string[];
  role?: Role;
  /** Hertz, or radians, in its unit. Absent if it gives none. */
  scale?: number;
  inDecibels: boolean;
}

export function columnOf(title: string, index: number): Column {
  const spaced = title
    .replace(/[kmgt]hz|db|\bd b\b/gi, (unit) => ` ${unit.toLowerCase().replace(' ', '')} `)
    .replace(/([a-z])([A-Z])/g, '$1 $2');
  const words: string[] =
    spaced
      .toLowerCase()
      .replaceAll('°', ' deg ')
      .match(/[a-z]+/g) ?? [];
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  const [hertz] = words.flatMap((word) => hertzPerUnit(word) ?? []);
  const radians = has(/^deg(rees?)?$/) ? Math.PI / 180 : has(/^rad(ians?)?$/) ? 1 : undefined;
  const inDecibels = has(/^dbm?$/);
  const byUnit = hertz
    ? 'frequency'
    : inDecibels
      ? 'magnitude'
      : radians || has(/^ang(le)?$/)
        ? 'phase'
        : undefined;
  const role = (Object.keys(ROLES) as Role[]).find((name) => has(ROLES[name])) ?? byUnit;
  return { index, title, words, role, scale: role === 'frequency' ? hertz : radians, inDecibels };
}

/** Of several with the role, the one that says no more than that, or has the `wanted` word. */
export function columnsWith(columns: Column[], role: Role, wanted?: string): Column[] {
  const all = columns.filter((column) => column.role === role);
  const named = all.filter(
    ({ title }) => wanted && title.toLowerCase().includes(wanted.toLowerCase()),
  );
  const plain = all.filter(({ words }) =>
    words.every((word) => ROLES[role].test(word) || FILLERS.test(word)),
  );
  return [named, plain].find(({ length }) => length > 0) ?? all;
}

/** A medium's title may have one or two such words, but hardly in cells of their own. */
export function isHeader(columns: Column[]): boolean {
  const has = (role: Role): boolean => columns.some((column) => column.role === role);
  const valued = (has('real') && has('imaginary')) || (has('magnitude') && has('phase'));
  return (has('source') && has('receiver')) || (valued && LABELLED_AXES.some(has));
}
