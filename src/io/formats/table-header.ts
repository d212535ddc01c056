// What the columns of a table of data are, by the words and units of its header.
import { LABELLED_AXES } from '../parts/pattern.js';
import { parseUnit, type Unit, UNITLESS } from './table-units.js';

/** A title's role is the first whose words it has. So "source angle" is a source, and "angle" a phase. */
const ROLES = {
  real: /^(re|real)$/,
  imaginary: /^(im|imag|imaginary)$/,
  magnitude: /^(mag|magnitude|amp|ampl|amplitude|abs|modulus|logmag|power|intensity)$/,
  phase: /^(phase|ph|arg)$/,
  frequency: /^(f|freq|frequency|frequencies|omega)$/,
  source: /^(sources?|src|tx|transmitter|transmit|emitter|sender)$/,
  receiver: /^(receivers?|rec|rcv|rx|receive|detector|pixel)$/,
  sample: /^(sample|slice|frame)$/,
  value: /^(value|field|data|complex)$/,
};
export type Role = keyof typeof ROLES;

/** What a column says of where an antenna is. A `position` names no axis. */
const COORDINATES = {
  x: /^x$/,
  y: /^y$/,
  z: /^z$/,
  angle: /^(ang|angles?|theta|phi|azimuth|bearing)$/,
  radius: /^(r|rho|radius)$/,
};
export type Coordinate = keyof typeof COORDINATES | 'position';

export const FIELDS = {
  total: /^(tot|total|e?tot)$/,
  incident: /^(inc|incident|einc|empty|background)$/,
  scattered: /^(sca|scat|scatt|scattered|esca|escat)$/,
};

const COUNTERS = /^(index|idx|id|no|nr|num|number)$/;
const PLACE_WORDS = /^(pos|position|coord|coordinate|loc|location|depth|rel|relative|offset)$/;
/** Words that leave a title's meaning as it is. */
const FILLERS = /^(index|idx|id|no|nr|num|number|port|antenna|element|part|in|s)$/;
/** Words in brackets that say which field is meant, or how it was treated. */
const QUALIFIERS = /^([ehup][xyz]?|(un)?wrapped|measured|rms|peak|rel|relative)$/;

const DIMENSIONS: Record<Role, Unit['dimension'][]> = {
  real: ['field'],
  imaginary: ['field'],
  value: ['field'],
  magnitude: ['field', 'level', 'power'],
  phase: ['angle'],
  frequency: ['frequency'],
  source: ['angle', 'length'],
  receiver: ['angle', 'length'],
  sample: [],
};

export interface Column {
  index: number;
  title: string;
  /** In lower case, without the unit. */
  words: string[];
  role?: Role;
  coordinate?: Coordinate;
  unit?: Unit;
  /** What stands where a unit would, and is none that suits the role. */
  strange?: string;
}

function wordsOf(text: string): string[] {
  const spaced = text
    .replace(/[kmgt]hz|db|\bd b\b/gi, (unit) => ` ${unit.toLowerCase().replace(' ', '')} `)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/°/g, ' deg ')
    .replace(/[θφ]/g, ' angle ')
    .replaceAll('ω', ' omega ');
  return spaced.toLowerCase().match(/[a-z]+/g) ?? [];
}

export const hasWord = ({ words }: Pick<Column, 'words'>, pattern: RegExp): boolean =>
  words.some((word) => pattern.test(word));

const isKnownWord = (word: string): boolean =>
  [...Object.values(ROLES), ...Object.values(FIELDS), FILLERS, QUALIFIERS].some((known) =>
    known.test(word),
  );

/** The texts that are `set` apart as units are, and then the `loose` ones that may be a unit. */
function unitCandidates(title: string): Record<'set' | 'loose', string[]> {
  const text = title.replace(/rad[\s_·*]?(per|\/)?[\s_]?s(ec)?(\^?[-−]1)?(?![a-z])/i, 'rad/s');
  const brackets = /[([{]([^()[\]{}]*)[)\]}]/g;
  const bare = text.replace(brackets, ' ');
  const set = [
    ...Array.from(text.matchAll(brackets), ([, inside]) => inside),
    ...(/(?:\sin\s|(?<!rad|[^a-z][pnuµμmk]?[va])\/)(.*)/i.exec(bare)?.slice(1) ?? []),
  ];
  // A lone letter, as in u_re, is more often a name.
  const loose = [...bare.split(/[\s_,.-]+/).slice(1), ...wordsOf(bare)].filter(
    (word) => !/^([atuw]|in)$/i.test(word),
  );
  // Brackets may hold more than the unit, as in "(deg, unwrapped)".
  const apart = (inside: string): string[] =>
    parseUnit(inside) || UNITLESS.test(inside) ? [inside] : inside.split(/[\s,;]+/);
  return { set: set.flatMap((inside) => apart(inside.trim().replace(/^in\s+/i, ''))), loose };
}

/** Excel's plain CSV is in a code page, whose ° and µ are not UTF-8. East Asian keyboards type wide brackets. */
const plainlySpelt = (title: string): string =>
  title
    .replace(/\ufffd+(?=(v|a|pa|w|m)(?![a-z]))/gi, 'µ')
    .replace(/º|(?<![a-z\ufffd])\ufffd+(?![a-z\ufffd])/gi, '°')
    .normalize('NFKC')
    .replace(/\bdB re\.? ?1? ?/i, 'dB');

function columnOf(title: string, index: number): Column {
  const { set, loose } = unitCandidates(title);
  const units = [...set, ...loose].flatMap((text) => parseUnit(text) ?? []);
  const words = wordsOf(title);
  const has = (pattern: RegExp): boolean => hasWord({ words }, pattern);
  const byUnit = (['frequency', 'magnitude', 'phase'] as const).find((name) =>
    units.some(({ dimension }) => dimension !== 'field' && DIMENSIONS[name].includes(dimension)),
  );
  const role =
    (Object.keys(ROLES) as Role[]).find((name) => has(ROLES[name])) ??
    byUnit ??
    (has(/^ang(le)?$/) ? 'phase' : undefined);
  if (!role) return { index, title, words };
  const suits = (unit?: Unit): boolean => !!unit && DIMENSIONS[role].includes(unit.dimension);
  const unit = units.find(suits);
  const unitWords = [...set, ...loose].filter((text) => suits(parseUnit(text))).flatMap(wordsOf);
  const strange =
    set.find((text) =>
      parseUnit(text)
        ? !suits(parseUnit(text))
        : !UNITLESS.test(text) && !(/^[a-z|]/i.test(text) && wordsOf(text).every(isKnownWord)),
    ) ?? loose.find((text) => role !== 'magnitude' && parseUnit(text)?.dimension === 'level');
  const column: Column = {
    index,
    title,
    words: words.filter((word) => !unitWords.includes(word)),
    role,
    unit,
    strange,
  };
  if ((role !== 'source' && role !== 'receiver') || has(COUNTERS)) return column;
  const named = Object.entries(COORDINATES).find(([, pattern]) => has(pattern))?.[0] as Coordinate;
  const coordinate = unit?.dimension === 'angle' ? 'angle' : (named ?? (unit && 'position'));
  return { ...column, coordinate };
}

/** Spells out such titles as xs and ry. Beside ry, rx is a coordinate. */
function spelledOut(titles: string[]): string[] {
  const short = /^(?:([xy])_?([str])|([str])_?([xy]))(?![a-z])/i;
  if (!titles.some((title) => /^(y_?r|r_?y)(?![a-z])/i.test(title))) return titles;
  return titles.map((title) =>
    title.replace(short, (_, axis, antenna, antennaFirst, axisLast) => {
      const role = /r/i.test(antenna ?? antennaFirst) ? 'receiver' : 'source';
      return `${role} ${axis ?? axisLast}`;
    }),
  );
}

/** As "tx tilt (deg)" is. Beside a plainer column of that antenna, it does not say where the antenna is. */
const isVague = ({ role, words }: Column): boolean =>
  !words.every((word) =>
    [ROLES[role!], ...Object.values(COORDINATES), FILLERS, PLACE_WORDS].some((known) =>
      known.test(word),
    ),
  );

export function columnsOf(titles: string[]): Column[] {
  const columns = spelledOut(titles.map(plainlySpelt))
    .map(columnOf)
    .map((column, _, all) =>
      column.coordinate &&
      isVague(column) &&
      all.some((one) => one.role === column.role && !isVague(one))
        ? { ...column, coordinate: undefined }
        : column,
    );
  const has = (role: Role): boolean => columns.some((column) => column.role === role);
  // Where the values need no such phase, a plain angle is that of the view.
  const view = columns.find((column) => column.role === 'phase' && !hasWord(column, ROLES.phase));
  const valued = has('real') || has('value') || columns.some((one) => hasWord(one, ROLES.phase));
  if (!view || !valued || has('source') || !has('receiver')) return columns;
  return columns.with(view.index, { ...view, role: 'source', coordinate: 'angle' });
}

/** Of several with the role, the one that says no more than that, or has the `wanted` word. */
export function columnsWith(columns: Column[], role: Role, wanted?: string): Column[] {
  const all = columns.filter((column) => column.role === role && !column.coordinate);
  const field = Object.entries(FIELDS).find(([name]) => name === wanted)?.[1];
  const named = all.filter((column) =>
    field
      ? hasWord(column, field)
      : wanted && column.title.toLowerCase().includes(wanted.toLowerCase()),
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
