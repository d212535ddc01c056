// A few sources' time traces as they were recorded, to look at.
import { elementCount } from '../../core/arrays.js';
import { spreadOver } from '../../numerics/vectors.js';
import type { Shots } from '../../core/shots.js';
import type { StoredArray } from '../arrays/stored.js';
import type { ByteSource } from '../bytes/source.js';
import { assembled, isInParts } from '../parts/index.js';
import { dataAxes, parseAxes } from './axes.js';
import { resolveAxes } from './axis-order.js';
import { chooseData, timingOf } from './data-array.js';
import { type Opener, toReading } from './dataset.js';
import { gateWeights } from './gate.js';
import { groupCatalogs } from './group.js';
import { neighboursOf } from './neighbours.js';
import { withCatalogs } from './open.js';
import type { ReadOptions } from './options.js';
import { slabsOf } from './traces.js';

const MOST_SOURCES = 8;

/** Of the first sample. */
function readShots(file: { name: string }, array: StoredArray, axes: string[]): Shots['shots'] {
  const extentOf = (name: string): number => array.shape[axes.indexOf(name)] ?? 1;
  const [receivers, times] = [extentOf('receiver'), extentOf('time')];
  const shots = spreadOver(extentOf('source'), MOST_SOURCES).map((source) => ({
    source,
    traces: Array.from({ length: receivers }, () => new Float32Array(times)),
  }));
  for (const slab of slabsOf(file, array)) {
    const shape = array.shape.with(slab.axis, slab.count);
    const [sample, source, receiver, time] = ['sample', 'source', 'receiver', 'time'].map(
      (name) => {
        const axis = axes.indexOf(name);
        const [first, count] = axis === slab.axis ? [slab.start, slab.count] : [0, extentOf(name)];
        const faster = array.columnMajor ? shape.slice(0, axis) : shape.slice(axis + 1);
        return { first, count, stride: elementCount(faster) };
      },
    );
    const held = shots.filter(
      (shot) => shot.source >= source.first && shot.source < source.first + source.count,
    );
    if (sample.first > 0 || held.length === 0) continue;
    const values = array.read(slab);
    for (const shot of held) {
      for (let r = 0; r < receiver.count; r++) {
        const start = (shot.source - source.first) * source.stride + r * receiver.stride;
        const trace = shot.traces[receiver.first + r];
        for (let t = 0; t < time.count; t++)
          trace[time.first + t] = values[start + t * time.stride];
      }
    }
  }
  return shots;
}

/** Nothing unless the options name a time axis. It needs neither a rig nor frequencies. */
export async function shotsFrom<File>(
  sources: ByteSource[],
  given: ReadOptions<File>,
  open: Opener<File>,
): Promise<Shots | undefined> {
  const reading = toReading(given, open);
  if (!parseAxes(reading).data?.includes('time')) return undefined;
  return withCatalogs(sources, reading, (catalogs, release) => {
    const [first] = groupCatalogs(catalogs, reading);
    const [catalog, options] = isInParts(first, reading)
      ? assembled(first, reading)
      : [first, reading];
    const axes = dataAxes(options)!;
    const array = chooseData(catalog, options);
    const timing = timingOf(neighboursOf(catalog, array.name), array, options)!;
    const expected = 'a trace for each source and receiver';
    resolveAxes(catalog, array, axes, { orders: [axes], fits: () => true, expected }, options);
    const gate = timing.gate && gateWeights(array.shape[timing.timeAxis], timing);
    const shots = readShots(catalog, array, axes);
    release();
    return { sampleRate: timing.sampleRate, gate, shots };
  });
}
