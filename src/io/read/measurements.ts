// Measurements, and the media beside them, out of a file's arrays.
import { checkArray } from '../../core/checks.js';
import { pairCounts, rigCounts } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { Rig } from '../../core/types.js';
import { optionName, optionValues } from '../../core/wording.js';
import { withColumns } from '../../forward/camera.js';
import { offsetOf, withMovingReceiver } from '../../forward/moving-receivers.js';
import { frequenciesOf } from '../../forward/rig-description.js';
import type { Header } from '../../measurement/calibrate.js';
import { isConjugated } from '../../measurement/convention.js';
import { givenRig } from '../../measurement/given-rig.js';
import { masked, withMask } from '../../measurement/pairs.js';
import { LONG_SWEEP, selectedPositions } from '../../measurement/select.js';
import type { Recording } from '../../measurement/series.js';
import { keepsEchoes } from '../../measurement/sweep.js';
import { conjugateInPlace } from '../../numerics/complex-vectors.js';
import { sampleReader } from '../arrays/samples.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { DATA_AXES, dataAxes, isReversed, parseAxes } from './axes.js';
import { type AxisRules, resolveAxes } from './axis-order.js';
import { frequenciesOfTraces } from './band.js';
import { watchBlanks } from './blanks.js';
import { type Columns, columnsOf, spreadColumns } from './columns.js';
import { incidentReader, readConditions } from './conditions.js';
import { checkCouldBeRing, chooseData, complexData } from './data-array.js';
import type { Profile } from './late-echo.js';
import { type Scale, toMagnitudes } from './levels.js';
import { mediaReader, type MediaHints, type MediaReader } from './media.js';
import { FREQUENCY_NAMES, RADIUS_NAMES } from './names.js';
import { neighboursOf, type Neighbours } from './neighbours.js';
import { badReadOption, type Reading } from './options.js';
import { pairsReader } from './pairs.js';
import { checkRigUnits, readRig, readUnit } from './rig.js';
import { checkImaginaryPart, leafOf } from './select.js';
import { namedArray, unclear, unreadable, unreadNamed, type Remedy } from './select.js';
import { settingsRead, warnOfOpaque, warnOfUnits, warnOfUnusedRig } from './unused.js';
import { checkAllPositive } from './values.js';

/** The samples of one file, or of one set of files that belong together. */
export interface Part extends Recording {
  name: string;
  /** Those that a pattern or a table gives its samples. */
  numbers?: number[];
  /** The side of the media, if there are any. */
  size?: number;
  /** What the data are, if an instrument records them as total fields. */
  recorded?: string;
  /** In the order that the file has them. */
  stated?: number[];
  /** Of time traces. */
  profile?(): Profile;
}

/** The frequencies that the caller or the file gives, in the file's order. */
export function statedFrequencies(near: Neighbours, options: Reading): number[] | undefined {
  const frequencies =
    options.frequencies ??
    frequenciesOf(options.rig) ??
    near.vector(FREQUENCY_NAMES, ['frequencies', 'to give them']);
  if (frequencies) checkAllPositive(`${near.catalog.name}: "frequencies"`, frequencies);
  return frequencies;
}

/** A sinogram without units is usually measured in wavelengths. */
function assumedFrequencies(
  { name }: Catalog,
  rig: Rig | undefined,
  options: Reading,
): number[] | undefined {
  if (rig?.receivers.kind !== 'sinogram' || rig.domain?.unit) return undefined;
  const message = `${name} names no frequency, so the rig's lengths are taken to be in wavelengths at speed 1. Confirm that with 1 for ${optionName('frequencies')}, or give the rig a "wavelength".`;
  warn(options, { code: 'assumed-frequency', message });
  return [1];
}

/** The indices that put `frequencies` in ascending order. */
export function ascendingOrder(frequencies: number[]): number[] {
  return frequencies.map((_, i) => i).sort((a, b) => frequencies[a] - frequencies[b]);
}

function readRadius(near: Neighbours, options: Reading): number {
  const { catalog } = near;
  const remedy: Remedy = [
    'radius',
    "to give the receivers' radius, or Infinity for far-field data",
  ];
  const radius = options.radius ?? near.scalar(RADIUS_NAMES, remedy);
  if (radius === undefined) {
    const scalars = catalog.arrays.filter(({ shape }) => shape.every((n) => n === 1));
    const names = [...scalars, ...catalog.others].map(({ name }) => name);
    const suspect = [...names, ...catalog.texts.keys()].find((name) =>
      /^r$|^rad$|radius/.test(leafOf(name)),
    );
    if (suspect) throw unclear(catalog, `"${suspect}" may be the receivers' radius`, remedy);
    warnOfOpaque(catalog, ['radius (so the data are taken as far field)'], options);
  } else if (radius !== Infinity) {
    checkAllPositive(`${catalog.name}: "radius"`, [radius]);
  }
  return radius ?? Infinity;
}

function warnOfHiddenRig(near: Neighbours, rig: Rig, options: Reading): void {
  const optional = {
    speed: rig.speed ?? rig.background,
    domain_side: rig.domain,
    measured: near.array(['measured']),
  };
  const missing = Object.entries(optional).flatMap(([name, value]) => (value ? [] : `"${name}"`));
  warnOfOpaque(near.catalog, missing, options);
}

function dataRules(
  array: StoredArray,
  frequencies: number[],
  rig?: Rig,
  columns?: Columns,
): AxisRules {
  const pairs = rig && pairCounts({ rig });
  const leading = [['sample', 'frequency'], ['frequency'], ['sample'], []];
  const trailing = ['source', 'receiver', ...(array.complex ? [] : ['part'])];
  return {
    orders: leading.map((axes) => [...axes, ...trailing]),
    fits: (extent) =>
      extent('sample') > 0 &&
      extent('frequency') === frequencies.length &&
      extent('part') === (array.complex ? 1 : 2) &&
      extent('source') === (pairs?.sources ?? Math.max(1, extent('receiver'))) &&
      [pairs?.receivers ?? extent('source'), columns?.[0].length].includes(extent('receiver')),
    expected: [
      array.complex
        ? 'one or more samples'
        : `complex values (it is real, so it needs an axis "part" of length 2, or ${optionValues({ phaseless: true })} if it holds magnitudes)`,
      `at ${frequencies.length} ${frequencies.length === 1 ? 'frequency' : 'frequencies'}`,
      pairs
        ? `with ${pairs.sources} sources and ${pairs.receivers} receivers${columns ? ` (or ${columns[0].length} for each source)` : ''}`
        : 'with as many sources as receivers',
    ].join(' '),
  };
}

function reorder(data: Float32Array, order: number[]): Float32Array {
  if (order.every((from, to) => from === to)) return data;
  const block = data.length / order.length;
  const sorted = new Float32Array(data.length);
  order.forEach((from, to) =>
    sorted.set(data.subarray(from * block, (from + 1) * block), to * block),
  );
  return sorted;
}

/** Pairs that were not measured often hold NaN, and so may frequencies that are not `wanted`. */
function clearUnused(
  data: Float32Array,
  pairs: number,
  measured?: Uint8Array,
  wanted?: number[],
): void {
  for (let i = 0; i < data.length; i++) {
    if (Number.isFinite(data[i])) continue;
    if (
      measured?.[(i >> 1) % pairs] === 0 ||
      wanted?.includes(Math.floor((i >> 1) / pairs)) === false
    )
      data[i] = 0;
  }
}

function mediaBeside(
  near: Neighbours,
  axesOfData: string[],
  hints: MediaHints,
  options: Reading,
): MediaReader | undefined {
  const { catalog } = near;
  const variable = options.variable?.split(',')[1]?.trim();
  const unread = !variable && unreadNamed(catalog, 'eta');
  if (unread) throw unreadable(catalog, unread);
  const array = variable
    ? namedArray(catalog, variable)
    : near.array(['eta'], ['variable', 'to name the data and the media, as in "data,eta"']);
  if (!array) return undefined;
  const reversed = isReversed(axesOfData);
  const stackedLast = array.shape.length === 3 && array.shape[1] !== array.shape[2];
  const given = parseAxes(options);
  if (given.data && !given.medium && !reversed && stackedLast) {
    const advice = `to name its axes too, as in "${axesOfData}/y,x,sample"`;
    throw unclear(catalog, `"${array.name}" could be y,x,sample or x,y,sample`, ['axes', advice]);
  }
  return mediaReader(catalog, array, options, { ...hints, reversed });
}

/** `scale` is that of data without phase. */
export function readPart(catalog: Catalog, given: Reading, scale?: Scale): Part {
  const stored = chooseData(catalog, given);
  const pixelAxis = parseAxes(given).data?.indexOf('receiver') ?? -1;
  const options = { ...given, rig: withColumns(given.rig, stored.shape.at(pixelAxis)) };
  checkImaginaryPart(catalog, stored);
  const near = neighboursOf(catalog, stored.name);
  // A unit that is not ours is refused even where no domain would carry it.
  if (!options.rig?.sources) readUnit(near);
  let rig = givenRig(options.rig, () => readRig(near));
  if (!rig) checkCouldBeRing(catalog, stored, dataAxes(options));
  const stated =
    statedFrequencies(near, options) ??
    options.likelyFrequencies ??
    frequenciesOfTraces(near, stored, rig, options) ??
    assumedFrequencies(catalog, rig, options);
  if (!stated?.length) {
    throw unclear(catalog, 'it names no frequencies', [
      'frequencies',
      "to give them, in the data's order",
    ]);
  }
  if (rig && options.radius !== undefined) {
    throw badReadOption(
      'radius',
      `${catalog.name} describes a rig, which places its own receivers`,
    );
  }
  if (options.phaseOnly && rig?.receivers.kind !== 'sinogram')
    throw badReadOption('phaseOnly', "it applies only to a sinogram or a camera's frames");
  if (rig) checkRigUnits(near, rig, stated, options);
  const hasOneColumn =
    formatVersion(catalog) === undefined
      ? stated.length > LONG_SWEEP
      : near.scalar(['receiver_moves']);
  if (hasOneColumn && offsetOf(options.rig)) rig = withMovingReceiver(rig!);
  const {
    array,
    axes: named,
    recorded = catalog.recorded,
    profile,
  } = complexData(near, stored, stated, options);
  const possible = rig && columnsOf(catalog, rig, options);
  const axes = resolveAxes(catalog, array, named, dataRules(array, stated, rig, possible), options);
  const asStored = sampleReader(catalog, array, axes, [...DATA_AXES.slice(1), 'part']);
  const columns = possible?.[0].length === asStored.extents[2] ? possible : undefined;
  const layout = { axes, pairs: asStored.extents.slice(1, 3), columns };
  const pairs = rig ? Object.values(rigCounts(rig)) : layout.pairs;
  const reader = columns
    ? {
        ...asStored,
        read: (index: number) => spreadColumns(asStored.read(index), columns, pairs[1]),
      }
    : asStored;
  const watch = { catalog, what: 'data', frequencies: stated };
  const { count, read } = watchBlanks(reader, watch, options);
  const order = ascendingOrder(stated);
  const ofEchoes = keepsEchoes({ rig, frequencies: stated }, options.select);
  const pairsOf = pairsReader(
    near,
    { ...layout, rig, count, gaps: stored.gaps, ofEchoes },
    options,
  );
  if (!rig) warnOfUnusedRig(catalog, pairs[0], options);
  else if (!options.rig?.sources) warnOfHiddenRig(near, rig, options);
  const acquisition: Header = {
    frequencies: order.map((i) => stated[i]),
    ...(rig ? { rig } : { angles: pairs[0], radius: readRadius(near, options) }),
    ...readConditions(near, options),
  };
  const incidentOf = incidentReader(near, count, acquisition);
  const timeConvention = dataAxes(options)?.includes('time')
    ? 'settled'
    : isConjugated(options) && 'exp(+iwt)';
  if (timeConvention) acquisition.prepared = { ...acquisition.prepared, timeConvention };
  const statements = [
    ...(options.timeConvention ? ['timeConvention'] : []),
    // Only TE is kept in the rig.
    ...(!options.rig?.sources && !rig?.polarization && near.text('polarization')
      ? ['polarization']
      : []),
  ];
  if (statements.length > 0) acquisition.stated = statements;
  const wanted = Array.isArray(options.select)
    ? selectedPositions(stated, options.select)
    : undefined;
  if (!options.rig?.sources) warnOfUnits(catalog, settingsRead(options), options);
  const media = mediaBeside(near, axes, { count, domain: rig?.domain }, options);
  const otherConvention = isConjugated(options);
  return {
    name: catalog.name,
    count,
    acquisition,
    size: media?.size,
    recorded,
    profile,
    stated,
    numbers: stored.sampleNumbers,
    read(index) {
      let data = read(index);
      const measured = pairsOf(index, data);
      if (scale) data = toMagnitudes(data, scale);
      if (measured || wanted) clearUnused(data, pairs[0] * pairs[1], measured, wanted);
      const where = `${catalog.name}: sample ${index} of "${array.name}"`;
      checkArray(where, data, [stated.length, ...pairs, 2]);
      if (otherConvention) conjugateInPlace(data);
      if (catalog.recorded && measured) data = masked(data, measured);
      const whole = {
        ...structuredClone(acquisition),
        ...incidentOf(index),
        data: reorder(data, order),
      };
      const measurement = measured ? withMask(whole, measured) : whole;
      return media ? { measurement, medium: media.read(index) } : { measurement };
    },
  };
}
