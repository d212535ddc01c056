// One array out of labelled parts, whether those are files, groups, cells or the rows of a table.
import { elementCount } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import type { TaskOptions } from '../../core/types.js';
import type { Gap, StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_SAMPLE_NUMBERS } from '../limits.js';
import { LABELLED_AXES, type LabelledAxis, type Labels } from './pattern.js';
import { antennaPlaces, type Places, ranked } from './places.js';
import type { AntennaRole, Site } from './sites.js';

export interface Piece {
  /** For messages. */
  name: string;
  labels: Labels;
  /** Where its antennas are, if it says. */
  sites?: Partial<Record<AntennaRole, Site>>;
  /** It gives way to any other piece of its place. */
  spare?: boolean;
  /** Row-major in the shape of its `Parts`, with re/im last if they are complex. Absent if it is empty. */
  read?(): ArrayLike<number>;
}

/** Pieces that are labelled along the same axes, and are alike within. */
export interface Parts {
  pieces: Piece[];
  axes: string[];
  shape: number[];
  complex: boolean;
  /** Those of the pieces' own frequency axis. */
  frequencies?: number[];
  /** The labels of frequency are frequencies, and no mere indices. */
  inHertz?: boolean;
  /** The labels are every position there is, as in a cell array. */
  complete?: boolean;
  /** The labels of these are places in the rig, counted from 0. */
  placed?: AntennaRole[];
  /** What the frequencies are called, if that gives no unit. */
  unitless?: string;
}

/** What the rig says that the parts should cover. */
export interface Antennas {
  sources?: number;
  receivers?: number;
  /** Source i is receiver i. */
  shared?: boolean;
  /** The angle of each, about the origin. */
  degrees?: Partial<Record<AntennaRole, number[]>>;
}

type Options = Pick<TaskOptions, 'onWarning'>;

const describe = (labels: Labels): string =>
  Object.entries(labels)
    .map(([axis, label]) => `${axis} ${label}`)
    .join(', ');

function placesOf(
  name: string,
  { pieces, complete, placed = [] }: Parts,
  axes: LabelledAxis[],
  antennas: Antennas,
  options: Options,
): Places[] {
  const along = (axis: LabelledAxis): number[] => pieces.map(({ labels }) => labels[axis]!);
  // Antennas that send and receive have one numbering, which neither role need show whole.
  const both = antennas.shared &&
    !complete &&
    placed.length === 0 &&
    axes.includes('source') &&
    axes.includes('receiver') && [...along('source'), ...along('receiver')];
  const common =
    both &&
    new Set(both).size <= antennas.sources! &&
    antennaPlaces(
      { name, role: 'antenna', count: antennas.sources, degrees: antennas.degrees?.source },
      both,
      options,
    );
  return axes.map((role) => {
    if (complete || role === 'sample' || role === 'frequency') return ranked(along(role));
    const count = antennas[`${role}s`];
    if (count && placed.includes(role)) return ranked([...Array(count).keys()]);
    return (
      common ||
      antennaPlaces({ name, role, count, degrees: antennas.degrees?.[role] }, along(role), options)
    );
  });
}

function gapsIn(
  name: string,
  axes: LabelledAxis[],
  places: Places[],
  slots: (Piece | undefined)[],
): Gap[] {
  const gaps = new Map<string, Gap>();
  slots.forEach((piece, slot) => {
    if (piece?.read) return;
    const [labels, positions]: Labels[] = [{}, {}];
    axes.forEach((axis, i) => {
      const inner = elementCount(places.slice(i + 1).map((place) => place.labels.length));
      positions[axis] = Math.floor(slot / inner) % places[i].labels.length;
      labels[axis] = places[i].labels[positions[axis]];
    });
    const { sample, source, receiver } = positions;
    if (source === undefined && receiver === undefined)
      throw new InputError('bad-shape', `${name} has nothing for ${describe(labels)}.`, {
        file: name,
      });
    const key = `${sample} ${source} ${receiver}`;
    const gap = gaps.get(key) ?? { sample, source, receiver, name: describe(labels) };
    // One that is missing at several frequencies is named without them.
    delete labels.frequency;
    if (gaps.has(key)) gap.name = describe(labels);
    gaps.set(key, gap);
  });
  return [...gaps.values()];
}

/** The labelled axes come first. What no piece fills is zero, and is listed among the array's `gaps`. */
export function assemble(
  name: string,
  parts: Parts,
  antennas: Antennas,
  options: Options,
): { array: StoredArray; frequencies?: number[] } {
  const { pieces, complex } = parts;
  const labelled = LABELLED_AXES.filter((axis) => axis in pieces[0].labels);
  const places = placesOf(name, parts, labelled, antennas, options);
  const extents = places.map(({ labels }) => labels.length);
  checkLimit(
    `${name}: the count of its parts, with the missing ones`,
    elementCount(extents),
    MAX_SAMPLE_NUMBERS / 16,
  );

  const slots = new Array<Piece | undefined>(elementCount(extents)).fill(undefined);
  for (const piece of pieces) {
    const slot = labelled.reduce(
      (flat, axis, i) => flat * extents[i] + places[i].of(piece.labels[axis]!),
      0,
    );
    const other = slots[slot];
    if (other && !other.spare && !piece.spare) {
      const message = `${name}: ${other.name} and ${piece.name} are both for ${describe(piece.labels)}. Keep one, or number them as samples.`;
      throw new InputError('ambiguous-file', message, { file: name });
    }
    if (!other || other.spare) slots[slot] = piece;
  }

  const shape = [...extents, ...parts.shape];
  const width = complex ? 2 : 1;
  const read: StoredArray['read'] = (
    { axis, start, count } = { axis: 0, start: 0, count: shape[0] },
  ) => {
    const values = new Float32Array(width * elementCount(shape.with(axis, count)));
    const [pieceLength, step] = [parts.shape, shape.slice(axis + 1)].map(
      (rest) => width * elementCount(rest),
    );
    const run = Math.min(pieceLength, step);
    let [filled, held] = [0, -1];
    let own: ArrayLike<number> | undefined;
    // Only the slab's own runs are visited, so that a sample costs the same however many there are.
    for (let outer = 0; filled < values.length; outer++) {
      const first = (outer * shape[axis] + start) * step;
      for (let from = first; from < first + count * step; from += run, filled += run) {
        const slot = Math.floor(from / pieceLength);
        if (slot !== held) own = slots[(held = slot)]?.read?.();
        for (let i = 0, at = from % pieceLength; own && i < run; i++)
          values[filled + i] = own[at + i];
      }
    }
    return values;
  };
  return {
    array: {
      name: 'data',
      shape,
      type: complex ? 'complex64' : 'float32',
      complex,
      columnMajor: false,
      axes: [...labelled, ...parts.axes],
      gaps: gapsIn(name, labelled, places, slots),
      sampleNumbers: places[labelled.indexOf('sample')]?.labels,
      grain: (axis) => (axis < labelled.length ? 1 : Infinity),
      read,
    },
    frequencies: parts.inHertz ? places[labelled.indexOf('frequency')].labels : parts.frequencies,
  };
}
