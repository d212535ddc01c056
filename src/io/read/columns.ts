// Data with fewer columns than the rig has receivers: each source has its own.
import { rigCounts } from '../../core/geometry.js';
import type { Rig } from '../../core/types.js';
import { movingReceivers } from '../../forward/moving-receivers.js';
import { twinReceivers } from '../../forward/rig.js';
import { isScanned } from '../../forward/views.js';
import { givenRig } from '../../measurement/given-rig.js';
import type { Catalog } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import type { Antennas } from '../parts/assemble.js';
import { bearingsOf } from '../parts/sites.js';
import { neighboursOf } from './neighbours.js';
import type { Reading } from './options.js';
import { readRig } from './rig.js';

/** [source][column]: the receiver whose data stand there. */
export type Columns = number[][];

const sharesAntennas = (rig: Rig): boolean =>
  rig.sources.kind === 'line' &&
  rigCounts(rig).sources === rigCounts(rig).receivers &&
  twinReceivers(rig).every((twin, source) => twin === source);

/** How a file may leave receivers out: those that turn with the source always do, and others may lack the diagonal. */
export function columnsOf(catalog: Catalog, rig: Rig, options: Reading): Columns | undefined {
  if (formatVersion(catalog) !== undefined || rig.receiverMoves) return undefined;
  const turning = movingReceivers(options.rig, rig.sources);
  if (turning || !sharesAntennas(rig)) return turning?.columns;
  const antennas = [...twinReceivers(rig).keys()];
  return antennas.map((source) => antennas.filter((receiver) => receiver !== source));
}

/** What the parts of a measurement should cover. */
export function antennasOf(catalog: Catalog, options: Reading): Antennas {
  const rig = options.rig?.sources ? givenRig(options.rig) : readRig(neighboursOf(catalog, ''));
  if (!rig) return {};
  // A camera's frames give its count of columns, and its beams have no angles.
  if (isScanned(rig)) return { sources: rigCounts(rig).sources };
  const turning = movingReceivers(options.rig, rig.sources);
  const [source, receiver] = [rig.sources, rig.receivers].map((elements) =>
    'pitch' in elements ? undefined : bearingsOf(elements).map((angle) => (180 * angle) / Math.PI),
  );
  if (turning)
    return { ...rigCounts(rig), receivers: turning.columns[0].length, degrees: { source } };
  return { ...rigCounts(rig), shared: sharesAntennas(rig), degrees: { source, receiver } };
}

/** From [frequency, source, column, …] to [frequency, source, receiver, …], with `width` numbers in each. */
export function spreadColumns(
  values: ArrayLike<number>,
  columns: Columns,
  receivers: number,
  width = 2,
): Float32Array {
  const rows = values.length / (width * columns[0].length);
  const spread = new Float32Array(width * rows * receivers);
  for (let row = 0, at = 0; row < rows; row++)
    for (const receiver of columns[row % columns.length])
      for (let i = 0; i < width; i++)
        spread[width * (row * receivers + receiver) + i] = values[at++];
  return spread;
}
