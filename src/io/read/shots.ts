// A few sources' time traces as they were recorded, to look at.
import type { Shots } from '../../core/shots.js';
import type { ByteSource } from '../bytes/source.js';
import { assembled, isInParts } from '../parts/index.js';
import { parseAxes } from './axes.js';
import { chooseData, timingOf, traceAxes } from './data-array.js';
import { type Opener, toReading } from './dataset.js';
import { gateWeights } from './gate.js';
import { groupCatalogs } from './group.js';
import { neighboursOf } from './neighbours.js';
import { withCatalogs } from './open.js';
import type { ReadOptions } from './options.js';
import { readShots } from './traces.js';

const MOST_SOURCES = 8;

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
    const array = chooseData(catalog, options);
    const timing = timingOf(neighboursOf(catalog, array.name), array, options)!;
    const axes = traceAxes(catalog, array, options);
    const gate = timing.gate && gateWeights(array.shape[timing.timeAxis], timing);
    const shots = readShots(catalog, array, axes, MOST_SOURCES);
    release();
    return { sampleRate: timing.sampleRate, gate, shots };
  });
}
