// Which pairs of each sample were measured: by the file's mask, the rig, the parts that it lacks, and its blanks.
import { rigCounts, sinogramOf } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { Rig } from '../../core/types.js';
import { listed } from '../../core/wording.js';
import { withoutPairs } from '../../forward/rig-description.js';
import { echoPairs, usablePairs } from '../../measurement/pairs.js';
import { sampleReader } from '../arrays/samples.js';
import type { Gap } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { namedAxes } from './axes.js';
import { type Columns, spreadColumns } from './columns.js';
import type { Neighbours } from './neighbours.js';
import { holdsTotals, type Reading } from './options.js';
import { describeUnread, unclear } from './select.js';
import { warnUnused } from './unused.js';

interface Layout {
  /** Absent for a ring. */
  rig?: Rig;
  /** Of the stored data. */
  axes: string[];
  count: number;
  /** How many sources and receivers they have. */
  pairs: number[];
  /** If those are not the rig's receivers. */
  columns?: Columns;
  gaps?: Gap[];
  /** Each antenna's own echo counts like any other. */
  ofEchoes?: boolean;
}

/** Unless it names them, a square mask has its axes in the data's order. */
function storedMask(near: Neighbours, layout: Layout, options: Reading): Float32Array | undefined {
  const { catalog } = near;
  // A ring needs no mask, so a text of this name is a remark, such as a date.
  const obstacle = !layout.rig && near.obstacle(['measured']);
  if (obstacle && catalog.texts.has(obstacle.name)) {
    warnUnused(catalog, options, `${describeUnread(obstacle)} is not a mask, and was not used`);
    return undefined;
  }
  const array = near.array(['measured']);
  if (!array) return undefined;
  const wanted = ['source', 'receiver'];
  const likeData = layout.axes.filter((axis) => wanted.includes(axis));
  for (const axes of [...namedAxes(array, wanted), likeData, likeData.toReversed()]) {
    if (array.complex || array.shape.length !== 2) break;
    const reader = sampleReader(catalog, array, axes, wanted);
    if (String(reader.extents) === String(layout.pairs)) return reader.read(0);
  }
  const problem = `"${array.name}" must be real with shape [${layout.pairs.join(', ')}]`;
  throw unclear(catalog, problem, undefined, 'bad-shape');
}

/** The pairs that a missing part would have held. */
function pairsOfGap(gap: Gap, { pairs, columns }: Layout, receivers: number): number[] {
  const positions = (count: number, only?: number): number[] =>
    only === undefined ? [...Array(count).keys()] : [only];
  return positions(pairs[0], gap.source).flatMap((source) =>
    positions(pairs[1], gap.receiver).map(
      (column) => source * receivers + (columns?.[source][column] ?? column),
    ),
  );
}

/** 1 for each pair that holds a number other than zero at some frequency. */
function filledPairs(data: Float32Array, pairs: number): Uint8Array {
  const filled = new Uint8Array(pairs);
  for (let pair = 0; pair < pairs; pair++)
    for (let i = 2 * pair; i < data.length && !filled[pair]; i += 2 * pairs)
      if ((data[i] || data[i + 1]) && Number.isFinite(data[i] + data[i + 1])) filled[pair] = 1;
  return filled;
}

/** Such data are from antennas that send and receive, and not from the ring. They stay as they are until they get a rig. */
function hasZeroDiagonal(data: Float32Array, count: number): boolean {
  const diagonal = Array.from({ length: count }, (_, i) => 2 * i * (count + 1));
  return diagonal.every((at) => data[at] === 0 && data[at + 1] === 0);
}

/** Gives a sample's mask, [source, receiver], from its index and its data. It is undefined if no pair is lacking. */
export function pairsReader(
  near: Neighbours,
  layout: Layout,
  options: Reading,
): (sample: number, data: Float32Array) => Uint8Array | undefined {
  const { catalog } = near;
  const { rig, count, pairs, columns, gaps = [] } = layout;
  const receivers = rig ? rigCounts(rig).receivers : pairs[1];
  const length = pairs[0] * receivers;
  const ours = formatVersion(catalog) !== undefined;
  const stored = storedMask(near, layout, options) ?? new Uint8Array(pairs[0] * pairs[1]).fill(1);
  const spread = columns ? spreadColumns(stored, columns, receivers, 1) : stored;
  const ofFile = Uint8Array.from(spread, (value) => (value ? 1 : 0));
  if (!rig && !ours && ofFile.includes(0))
    throw unclear(
      catalog,
      'data with missing pairs need source_angles and receiver_angles, or positions',
    );
  const stated = rig ? withoutPairs(rig, options.rig, ofFile)! : ofFile;

  const echoes = rig ? echoPairs(rig) : new Uint8Array(length);
  const gapsBySample = new Map<number, number[]>();
  const missed: string[] = [];
  const lost = new Set<number>();
  for (const gap of gaps) {
    const { sample = 0 } = gap;
    if (!gapsBySample.has(sample)) gapsBySample.set(sample, []);
    const own = pairsOfGap(gap, layout, receivers);
    for (const pair of own) gapsBySample.get(sample)!.push(pair);
    // An antenna's own echo is not missed.
    const wanted = own.filter((pair) => stated[pair] && !echoes[pair]);
    for (const pair of wanted) lost.add(pair);
    if (wanted.length > 0) missed.push(gap.name);
  }
  const message = `${catalog.name} has nothing for ${listed(missed, 6, '; ')}. So ${lost.size} of ${length} pairs count as not measured${count > 1 ? ' in those samples' : ''}.`;
  if (lost.size > 0) warn(options, { code: 'missing-pairs', message });
  const numbered = gaps.some(({ sample }) => sample !== undefined);

  const totals =
    (holdsTotals(options) || options.phaseless || catalog.recorded) &&
    !(rig && sinogramOf({ rig }));
  // Zero or NaN is how a bare array marks the pairs that it lacks.
  const mayHaveBlanks = !ours || options.rig || totals;
  const reported = new Set([0]);

  return (sample, data) => {
    const measured = stated.slice();
    for (const pair of gapsBySample.get(numbered ? sample : 0) ?? []) measured[pair] = 0;
    const filled =
      mayHaveBlanks && (rig || !hasZeroDiagonal(data, receivers)) && filledPairs(data, length);
    if (filled && filled.includes(0) && filled.includes(1)) {
      const expected = totals ? measured.map((present, pair) => present & ~echoes[pair]) : measured;
      const blank = expected.filter((present, pair) => present && !filled[pair]).length;
      const message = `${catalog.name}: ${count > 1 ? `in sample ${sample}, ` : ''}${blank} of ${length} pairs hold zero or no number at every frequency, and are taken as not measured. To confirm that, list them under "missing" in the rig.`;
      if (!reported.has(blank)) warn(options, { code: 'missing-pairs', message });
      reported.add(blank);
      filled.forEach((present, pair) => (measured[pair] &= present));
    }
    const usable = totals && !layout.ofEchoes ? usablePairs(measured, echoes) : measured;
    return usable.includes(0) ? usable : undefined;
  };
}
