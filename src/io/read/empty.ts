// The measurement without the object, out of a file that is laid out like the data's.
import { InputError } from '../../core/errors.js';
import { bandOf, rigCounts, sinogramOf } from '../../core/geometry.js';
import type { Measurement, Rig } from '../../core/types.js';
import type { Catalog } from '../arrays/stored.js';
import { parseAxes } from './axes.js';
import { concatenate } from './concatenate.js';
import type { Part } from './measurements.js';
import { partsOf } from './open.js';
import type { Reading } from './options.js';

export interface Empties {
  /** One for all samples, or one for each. */
  count: number;
  read(index: number): Measurement;
}

function measurementsIn(catalogs: Catalog[], options: Reading): Empties {
  const { count, read } = concatenate(partsOf(catalogs, options), () => {});
  return { count, read: (index) => read(index).measurement };
}

/** A microscope's background does not turn, so one frame of it serves every angle. */
function fromOneFrame(catalogs: Catalog[], rig: Rig, options: Reading): Empties {
  const own = parseAxes(options).data?.filter((axis) => axis !== 'source');
  const single = {
    ...options.rig,
    sources: { kind: 'plane' as const, angles: [0] },
    missing: undefined,
  };
  const rank = Math.max(...catalogs[0].arrays.map(({ shape }) => shape.length));
  // An axis of length 1 may be named without being there, if it comes last.
  const axes =
    own && rank <= own.length ? [...(rank === 1 ? ['receiver'] : own), 'source'] : options.axes;
  const frames = measurementsIn(catalogs, {
    ...options,
    rig: single,
    axes: axes ?? (rank === 1 ? 'receiver,source' : undefined),
  });
  const { sources } = rigCounts(rig);
  return {
    count: frames.count,
    read(index) {
      const frame = frames.read(index);
      const data = new Float32Array(sources * frame.data.length);
      for (let row = 0; row < frame.frequencies.length * sources; row++) {
        const line = bandOf(frame, Math.floor(row / sources));
        data.set(line, row * line.length);
      }
      return { frequencies: frame.frequencies, rig, data };
    },
  };
}

/** A file that has no geometry or frequencies of its own takes those of the data, which have `count` samples. */
export function emptiesIn(
  catalogs: Catalog[],
  { acquisition, stated }: Part,
  count: number,
  options: Reading,
): Empties {
  const own = 'rig' in acquisition ? acquisition.rig : undefined;
  const reading: Reading = {
    ...options,
    rig: options.rig?.sources ? options.rig : own && { ...own, missing: options.rig?.missing },
    likelyFrequencies: stated,
    variable: options.variable?.split(',')[0],
  };
  // One slice of a stack has no axis for the slices.
  const axes = parseAxes(options).data;
  const lone = axes?.includes('sample') && {
    ...reading,
    axes: axes.filter((axis) => axis !== 'sample'),
  };
  const readings = [
    () => measurementsIn(catalogs, reading),
    ...(sinogramOf(acquisition) ? [() => fromOneFrame(catalogs, own!, reading)] : []),
    ...(lone ? [() => measurementsIn(catalogs, lone)] : []),
  ];
  let failure: unknown;
  for (const attempt of readings) {
    try {
      const empties = attempt();
      if (empties.count === 1 || empties.count === count) return empties;
      const { name } = catalogs[0];
      const needed = count > 1 ? `one is needed, or one for each of the ${count}` : 'one is needed';
      throw new InputError(
        'bad-shape',
        `${name} holds ${empties.count} samples, where ${needed}.`,
        { file: name },
      );
    } catch (error) {
      if (!(error instanceof InputError && error.code === 'bad-shape')) throw error;
      failure ??= error;
    }
  }
  throw failure;
}
