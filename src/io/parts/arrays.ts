// Arrays as parts of a measurement: one to a file, those that a pattern names, or the cells of a cell array.
import { sampleReader } from '../arrays/samples.js';
import type { Catalog, StoredArray, Unread } from '../arrays/stored.js';
import { DATA_AXES, parseAxes } from '../read/axes.js';
import { chooseData, holdsArrayData } from '../read/data-array.js';
import { FREQUENCY_NAMES } from '../read/names.js';
import { neighboursOf } from '../read/neighbours.js';
import type { Reading } from '../read/options.js';
import {
  bestMatches,
  describeArray,
  joinedArrays,
  namedArray,
  unclear,
  unreadNamed,
} from '../read/select.js';
import type { Parts } from './assemble.js';
import { isMatrix, unfolded } from './matrix.js';
import { axesOf, frequencyUnitOf, isPattern, type Labels, patternMatcher } from './pattern.js';

const dataVariable = ({ variable }: Reading): string | undefined => variable?.split(',')[0].trim();

/** Those that the caller names, or else the last of ours that no label takes. */
function ownAxes({ shape, complex }: StoredArray, labels: Labels, options: Reading): string[] {
  const free = (axes: string[]): string[] => axes.filter((axis) => !(axis in labels));
  const given = parseAxes(options).data;
  if (given) return free(given);
  const usual = [...free(DATA_AXES), ...(complex || options.phaseless ? [] : ['part'])];
  return usual.slice(Math.max(0, usual.length - shape.length));
}

function arrayParts(catalog: Catalog, array: StoredArray, labels: Labels, options: Reading): Parts {
  const axes = ownAxes(array, labels, options);
  // A row of MATLAB's, or a TIFF of one page, has an axis of length 1 that means nothing.
  let spare = array.shape.length - axes.length;
  const unnamed = [...axes];
  const names = array.shape.map((extent) => (extent === 1 && spare-- > 0 ? '' : unnamed.shift()));
  if (names.includes(undefined))
    throw unclear(
      catalog,
      `${describeArray(array)} has more axes than "${axes}"`,
      ['axes', "to name each array's own axes"],
      'bad-shape',
    );
  // Under other names, since a reader would take one sample at a time.
  const [from, to] = [names, axes].map((list) => list.map((name) => `own ${name}`));
  // A reader keeps what it last read, so none is kept.
  const reader = () => sampleReader(catalog, array, from, to);
  const piece = {
    name: `"${array.name}" of ${catalog.name}`,
    labels,
    read: () => reader().read(0),
  };
  return { pieces: [piece], axes, shape: reader().extents, complex: array.complex };
}

/** Adds what the array's surroundings, or else the pattern's unit, say of its frequencies. */
function withFrequencies(
  parts: Parts,
  catalog: Catalog,
  anchor: string,
  pattern: string,
  options: Reading,
): Parts {
  if (options.frequencies) return parts;
  const [piece] = parts.pieces;
  const stated = neighboursOf(catalog, anchor).vector(FREQUENCY_NAMES, [
    'frequencies',
    'to give them',
  ]);
  const { frequency: label } = piece.labels;
  const unit = frequencyUnitOf(pattern);
  if (label === undefined || !(unit || stated?.length === 1))
    return { ...parts, frequencies: stated };
  const frequency = unit ? Number((unit * label).toPrecision(15)) : stated![0];
  return {
    ...parts,
    pieces: [{ ...piece, labels: { ...piece.labels, frequency } }],
    inHertz: true,
  };
}

function namedByPattern(
  catalog: Catalog,
  variable: string,
  labels: Labels,
  options: Reading,
): Parts[] {
  const match = patternMatcher(variable.split('+')[0].trim().replace(/^\//, ''), true);
  const names = new Set([...catalog.arrays, ...joinedArrays(catalog)].map(({ name }) => name));
  const found = [...names].flatMap((name) => {
    const matched = match(name);
    if (!matched) return [];
    const array = namedArray(catalog, variable.includes('+') ? matched.fill(variable) : name);
    const parts = arrayParts(catalog, array, { ...labels, ...matched.labels }, options);
    return 'frequency' in matched.labels
      ? withFrequencies(parts, catalog, name, variable, options)
      : parts;
  });
  if (found.length > 0) return found;
  throw unclear(
    catalog,
    `no array matches "${variable}"`,
    ['variable', 'to give a pattern of these names'],
    'not-found',
  );
}

/** The cell array that holds the data, if one does. */
function dataCells(catalog: Catalog, options: Reading): Unread | undefined {
  const all = catalog.others.filter(({ cells }) => cells);
  const variable = dataVariable(options);
  if (variable) return bestMatches(all, variable)[0];
  // Octave lists what is in the cells too.
  const arrays = catalog.arrays.filter(
    (array) => !all.some(({ name }) => array.name.startsWith(`${name}/`)),
  );
  const named = all.filter(({ name }) => name === unreadNamed(catalog, 'data')?.name);
  const unnamed =
    all.length > 0 && parseAxes(options).data && !holdsArrayData({ ...catalog, arrays }, options);
  const candidates = named.length === 0 && unnamed ? all : named;
  return candidates.length === 1 ? candidates[0] : undefined;
}

function inCells(
  catalog: Catalog,
  { name, cells }: Unread,
  labels: Labels,
  options: Reading,
): Parts[] {
  const { shape, members } = cells!();
  const extents = shape.filter((extent) => extent > 1);
  const given = parseAxes(options).data?.filter((axis) => !(axis in labels)) ?? [];
  const outer = given.slice(0, Math.max(1, extents.length));
  const sample = members.find(Boolean);
  if (!sample)
    throw unclear(catalog, `the cells of "${name}" hold no numbers`, undefined, 'unsupported');
  // One cell may be a mere box round the whole.
  if (members.length === 1 && sample.shape.length >= given.length)
    return [arrayParts(catalog, sample, labels, options)];
  if (outer.length === 0 || !outer.every((axis) => DATA_AXES.includes(axis))) {
    const problem = `"${name}" is a cell array [${shape.join(', ')}] of ${sample.type} [${sample.shape.join(', ')}]`;
    throw unclear(catalog, problem, [
      'axes',
      'to name its axis and then those within a cell, as in "source,frequency,receiver"',
    ]);
  }
  return members.map((member, flat) => {
    // Counted from 1, and with the first axis fastest, as in MATLAB.
    const own = outer.map((axis, i) => {
      const faster = extents.slice(0, i).reduce((product, extent) => product * extent, 1);
      return [axis, 1 + (Math.floor(flat / faster) % (extents[i] ?? 1))];
    });
    const parts = arrayParts(
      catalog,
      member ?? sample,
      { ...labels, ...Object.fromEntries(own) },
      options,
    );
    if (!member) delete parts.pieces[0].read;
    return { ...parts, complete: axesOf(labels).length === 0 };
  });
}

/** Whether the file's data lie in several arrays. */
export const isInArrays = (catalog: Catalog, options: Reading): boolean =>
  isMatrix(catalog) || isPattern(dataVariable(options) ?? '') || !!dataCells(catalog, options);

/** `labels` are those that `pattern` gave the file. */
export function partsOfArrays(
  catalog: Catalog,
  labels: Labels,
  pattern: string,
  options: Reading,
): Parts[] {
  const variable = dataVariable(options) ?? '';
  if (isPattern(variable)) return namedByPattern(catalog, variable, labels, options);
  const cells = dataCells(catalog, options);
  if (cells) return inCells(catalog, cells, labels, options);
  const array = isMatrix(catalog)
    ? unfolded(catalog, labels, options)
    : chooseData(catalog, options, 'part');
  return [
    withFrequencies(
      arrayParts(catalog, array, labels, options),
      catalog,
      array.name,
      pattern,
      options,
    ),
  ];
}
