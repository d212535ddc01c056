// Which columns of a table are read, and how their numbers become ours.
import type { InputErrorCode } from '../../core/errors.js';
import { listed, optionName, optionValues } from '../../core/wording.js';
import { polar } from '../../numerics/complex.js';
import { LABELLED_AXES } from '../parts/pattern.js';
import { ANTENNA_ROLES } from '../parts/sites.js';
import type { Reading } from '../read/options.js';
import { type Column, columnsWith, FIELDS, hasWord, type Role } from './table-header.js';

export const TABLE_ADVICE =
  'A table of data needs a header such as "source,receiver,frequency (GHz),real,imag", or "frequency (GHz),source x,source y,receiver x,receiver y,incident real,incident imag,total real,total imag"';

export type Fail = (code: InputErrorCode, fault: string, line?: number) => never;

export interface Chosen {
  /** Those that number the samples, frequencies and antennas. */
  labels: Column[];
  /** Those that say where the antennas are. */
  coordinates: Column[];
  /** One of `VALUE_FORMS`. */
  values: Column[];
}

const VALUE_FORMS: Role[][] = [
  ['real', 'imaginary'],
  ['magnitude', 'phase'],
  ['magnitude'],
  ['value'],
];

const EXAMPLE_UNITS: Partial<Record<Role, string>> = {
  frequency: 'Hz, GHz or rad/s',
  phase: 'deg, rad or cycles',
  magnitude: 'V, mV, Pa, mW or dB',
  source: 'deg, rad, m or mm',
  receiver: 'deg, rad, m or mm',
};

const titlesOf = (columns: Column[]): string =>
  listed(
    columns.map(({ title }) => `"${title}"`),
    12,
  );

/** Whether the values come twice, as the total field and the incident one. */
export const hasBothFields = (columns: Column[]): boolean =>
  [FIELDS.total, FIELDS.incident].every((field) =>
    columns.some((column) => VALUE_FORMS.flat().includes(column.role!) && hasWord(column, field)),
  );

function checkUnits({ labels, coordinates, values }: Chosen, fail: Fail): void {
  const [first, second] = values;
  // What both parts have in brackets, as in Re(Ez) and Im(Ez), is a name or a common scale.
  const common =
    first.strange === second?.strange && !/^(db|[x×*]?\d|.?w$)/i.test(first.strange ?? '');
  const odd = [
    ...labels.filter(({ role }) => role === 'frequency'),
    ...coordinates,
    ...(common ? [] : values),
  ].find(({ strange }) => strange);
  if (odd)
    fail(
      'bad-value',
      `"${odd.strange}" in "${odd.title}" is no unit that such a column can have. Use one such as ${EXAMPLE_UNITS[odd.role!] ?? 'V, mV or Pa'}`,
    );
  if (first.role !== 'real') return;
  const differ =
    first.unit && second.unit
      ? first.unit.base !== second.unit.base
      : ((first.unit ?? second.unit)?.scale ?? 1) !== 1;
  if (differ) fail('bad-value', `its columns ${titlesOf(values)} need units of one kind`);
}

export function chooseColumns(columns: Column[], options: Reading, fail: Fail): Chosen {
  const { phaseless, variable = hasBothFields(columns) ? 'total' : undefined } = options;
  const form = VALUE_FORMS.find((roles) =>
    roles.every((role) => columnsWith(columns, role).length > 0),
  );
  if (!form)
    fail(
      'ambiguous-file',
      `its columns ${titlesOf(columns)} have no real and imaginary parts, and no magnitude. ${TABLE_ADVICE}`,
    );
  if (String(form) === 'magnitude' && !phaseless)
    fail(
      'ambiguous-file',
      `its columns ${titlesOf(columns)} have no phase. If none was measured, give ${optionValues({ phaseless: true })}`,
    );
  function only(candidates: Column[], advice = 'Rename all but one'): Column[] {
    if (candidates.length < 2) return candidates;
    const { role, coordinate = '' } = candidates[0];
    const fault = `its columns ${titlesOf(candidates)} could each be the ${`${role} ${coordinate}`.trim()}`;
    fail('ambiguous-file', `${fault}. ${advice}`);
  }
  // One length alone, such as a height, gives way to the antennas' numbers.
  const placing = ANTENNA_ROLES.flatMap((role) => {
    const own = columns.filter((column) => column.role === role && column.coordinate);
    const whole = own.length > 1 || own[0]?.coordinate === 'angle';
    return whole || columnsWith(columns, role).length === 0 ? own : [];
  });
  const chosen = {
    labels: LABELLED_AXES.filter((axis) => !placing.some(({ role }) => role === axis)).flatMap(
      (axis) => only(columnsWith(columns, axis)),
    ),
    coordinates: placing.flatMap(({ role, coordinate }) =>
      only(placing.filter((other) => other.role === role && other.coordinate === coordinate)),
    ),
    values: form.flatMap((role) =>
      only(
        columnsWith(columns, role, variable),
        `Give a word of the right one as ${optionName('variable')}`,
      ),
    ),
  };
  checkUnits(chosen, fail);
  return chosen;
}

export const isLevel = ({ unit }: Column): boolean => unit?.dimension === 'level';

/** In hertz. Without a unit, an angular frequency is in rad/s. */
export function frequencyScale(column: Column): number {
  return column.unit?.scale ?? (hasWord(column, /^(omega|angular)$/) ? 1 / (2 * Math.PI) : 1);
}

/** From the numbers in a row's columns of `values` to re and im, or to one magnitude. */
export function valueConverter([first, second]: Column[]): (numbers: number[][]) => number[] {
  const [scale, secondScale] = [first, second].map((column) => column?.unit?.scale ?? 1);
  if (first.role === 'real') return ([[re], [im]]) => [scale * re, secondScale * im];
  if (first.role === 'value') return ([value]) => value.map((part) => scale * part);
  const isPower = first.unit?.dimension === 'power' || hasWord(first, /^(power|intensity)$/);
  const magnitude = (value: number): number => {
    if (isLevel(first)) return scale * 10 ** (value / 20);
    return isPower ? Math.sqrt(scale * value) : scale * value;
  };
  return ([[size], phase]) =>
    phase ? polar(magnitude(size), secondScale * phase[0]) : [magnitude(size)];
}

/** A number that cannot be in the unit that its column leaves unsaid. */
export function unitFault(column: Column, value: number): string | false {
  const { role, title, unit } = column;
  if (role === 'magnitude' && !isLevel(column) && value < 0)
    return `is below zero. If it is in decibels, name the column "${title} (dB)"`;
  return (
    role === 'phase' &&
    !unit &&
    Math.abs(value) > 2.001 * Math.PI &&
    `is over 2π. Name the column "${title} (deg)" or "${title} (rad)"`
  );
}
