// Where a table says that its antennas are.
import type { Point } from '../../core/types.js';
import type { Fail } from '../formats/table-columns.js';
import { type Column, type Coordinate, hasWord } from '../formats/table-header.js';

export type AntennaRole = 'source' | 'receiver';
export const ANTENNA_ROLES = ['source', 'receiver'] as const;

/** Rows with the same numbers share one. It has an angle, or one or two lengths. */
export interface Site {
  /** In radians, anticlockwise about the origin. */
  angle?: number;
  /** The angle counts from the source's. */
  relative?: boolean;
  /** [x, y], or one coordinate alone. */
  lengths?: number[];
  /** Otherwise the lengths have no stated unit. */
  inMetres?: boolean;
  /** How far printing may have moved it. */
  rounding: number;
}

export type Layout = { angles: number[] } | { positions: Point[] };

export const bearingsOf = (layout: Layout): number[] =>
  'angles' in layout ? layout.angles : layout.positions.map(([x, y]) => Math.atan2(y, x));

const DEGREE = Math.PI / 180;

/** The coarsest power of ten, up to `most`, of which all `values` are multiples; or 0. */
function resolutionOf(values: number[], most: number): number {
  const steps = [0, 1, 2].map((digits) => 10 ** (Math.floor(Math.log10(most)) - digits));
  const divides = (step: number): boolean =>
    values.every((value) => Math.abs(value / step - Math.round(value / step)) < 1e-6);
  return steps.find(divides) ?? 0;
}

const largest = (values: number[]): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/**
 * A site for each of `rows`, which hold the numbers in one role's `columns`. Undefined if those
 * only count the antennas, as angles of 1, 2, 3 without a unit do.
 */
export function sitesOf(columns: Column[], rows: number[][], fail: Fail): Site[] | undefined {
  const find = (name: Coordinate): number => columns.findIndex((one) => one.coordinate === name);
  const valuesAt = (at: number): number[] => rows.map((row) => row[at]);
  const [angle, radius] = [find('angle'), find('radius')];
  // In a vertical plane, z stands for y.
  const axes = (['x', 'y', 'z', 'position'] as const).map(find).filter((at) => at >= 0);
  const cartesian = axes.length > 1 || angle < 0;
  const used = cartesian ? axes.slice(0, 2) : [radius].filter((at) => at >= 0);
  if (cartesian && used.length === 0)
    fail('ambiguous-file', `"${columns[0].title}" needs an angle beside it`);
  if (axes.length > 2 && new Set(valuesAt(axes[2])).size > 1)
    fail('unsupported', `"${columns[axes[2]].title}" varies, and antennas must lie in one plane`);
  const units = used.map((at) => columns[at].unit);
  if (units.some(Boolean) && !units.every(Boolean))
    fail('ambiguous-file', `"${columns[used[units.indexOf(undefined)]].title}" needs a unit too`);
  const inMetres = units.some(Boolean);
  const lengthsOf = (row: number[]): number[] =>
    used.map((at, i) => row[at] * (units[i]?.scale ?? 1));
  if (cartesian) {
    const all = rows.flatMap(lengthsOf);
    const rounding = resolutionOf(all, largest(all) / 100);
    return rows.map((row) => ({ lengths: lengthsOf(row), inMetres, rounding }));
  }
  const angles = valuesAt(angle);
  const counts = angles.every((value) => Number.isInteger(value) && value >= 0);
  const { unit } = columns[angle];
  if (!unit && counts && largest(angles) <= new Set(angles).size) return undefined;
  const scale = unit?.scale ?? (largest(angles) > 2.001 * Math.PI ? DEGREE : 1);
  const rounding = (scale * resolutionOf(angles, (1.001 * DEGREE) / scale)) / 2;
  const relative = hasWord(columns[angle], /^(rel|relative|offset)$/);
  return rows.map((row): Site => {
    const [turned, [distance]] = [scale * row[angle], lengthsOf(row)];
    if (distance === undefined || relative) return { angle: turned, relative, rounding };
    const lengths = [distance * Math.cos(turned), distance * Math.sin(turned)];
    return { lengths, inMetres, rounding: distance * rounding };
  });
}
