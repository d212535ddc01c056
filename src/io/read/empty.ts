// The measurement without the object, out of a file or an array that is laid out like the data.
import { InputError, type InputErrorCode } from '../../core/errors.js';
import { bandOf, rigCounts, sinogramOf } from '../../core/geometry.js';
import type { Measurement, Rig } from '../../core/types.js';
import { listed, optionName } from '../../core/wording.js';
import { isScanned } from '../../forward/views.js';
import type { Catalog } from '../arrays/stored.js';
import { parseAxes } from './axes.js';
import { concatenate } from './concatenate.js';
import type { Part } from './measurements.js';
import { numbersOf } from './numbering.js';
import { partsOf } from './open.js';
import type { Reading } from './options.js';
import { arraysNamed } from './select.js';

interface Empties {
  count: number;
  /** Those that a pattern or a table gives them. */
  numbers?: number[];
  read(index: number): Measurement;
}

function measurementsIn(catalog: Catalog, options: Reading): Empties {
  const parts = partsOf([catalog], options);
  const { count, read } = concatenate(parts, () => {});
  const numbers = parts[0].numbers && numbersOf(parts);
  return { count, numbers, read: (index) => read(index).measurement };
}

/** A microscope's background does not turn, so one frame of it serves every angle. */
function fromOneFrame(catalog: Catalog, rig: Rig, options: Reading): Empties {
  const single = {
    ...options.rig,
    sources: { kind: 'plane' as const, angles: [0] },
    missing: undefined,
  };
  const own = parseAxes(options).data?.filter((axis) => axis !== 'source');
  const { variable = '' } = options;
  const named = arraysNamed(catalog, variable.split('+')[0].trim());
  const shapes = (named.length > 0 ? named : catalog.arrays).map(({ shape }) => shape);
  const rank = Math.max(...shapes.map(({ length }) => length));
  // An axis of length 1 may be named without being there, if it comes last.
  const axes =
    own && rank <= own.length ? [...(rank === 1 ? ['receiver'] : own), 'source'] : options.axes;
  const frames = measurementsIn(catalog, {
    ...options,
    rig: single,
    axes: axes ?? (rank === 1 ? 'receiver,source' : undefined),
  });
  const { sources } = rigCounts(rig);
  return {
    ...frames,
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

/** For each sample of `parts`, the position of its empty measurement. One alone serves all, unless it is numbered. */
function pairUp(
  parts: Part[],
  { count, numbers }: Empties,
  name: string,
): (sample: number) => number {
  const samples = parts.reduce((sum, part) => sum + part.count, 0);
  const wanted = numbersOf(parts);
  if (numbers && wanted) {
    const positions = new Map(numbers.map((number, position) => [number, position]));
    const lacking = wanted.filter((number) => !positions.has(number));
    if (lacking.length === 0) return (sample) => positions.get(wanted[sample])!;
    const message = `${name} has no empty measurement for the data numbered ${listed(lacking)}. Its own are numbered ${listed(numbers)}. Number both alike, or name one file for all.`;
    throw new InputError('bad-shape', message, { file: name, option: 'empty', lacking });
  }
  if (count === 1 || count === samples) return (sample) => (count > 1 ? sample : 0);
  const needed = samples > 1 ? `one is needed, or one for each of the ${samples}` : 'one is needed';
  const message = `${name} holds ${count} samples, where ${needed}.`;
  throw new InputError('bad-shape', message, { file: name });
}

/** Every way in which the file may be laid out, the likeliest first. */
function readingsOf(catalog: Catalog, { acquisition, stated }: Part, options: Reading) {
  const own = 'rig' in acquisition ? acquisition.rig : undefined;
  // These formats hold one array, which has no name but the file's.
  const isBare = ['npy', 'tiff'].includes(catalog.format) && catalog.arrays.length === 1;
  const variable = options.emptyVariable ?? options.variable?.split(',')[0];
  const reading: Reading = {
    ...options,
    rig: options.rig?.sources ? options.rig : own && { ...own, missing: options.rig?.missing },
    likelyFrequencies: stated,
    variable: isBare && options.empty ? undefined : variable,
  };
  // One slice of a stack has no axis for the slices.
  const axes = parseAxes(options).data;
  const lone = axes?.includes('sample') && axes.filter((axis) => axis !== 'sample');
  return [reading, ...(lone ? [{ ...reading, axes: lone }] : [])].flatMap((one) => [
    () => measurementsIn(catalog, one),
    // Each tilt of a scanned beam has a background of its own.
    ...(sinogramOf(acquisition) && !isScanned(own!)
      ? [() => fromOneFrame(catalog, own!, one)]
      : []),
  ]);
}

/** The empty measurement's array is looked for as `variable`, which is not the option to mend. */
function ofEmptyVariable({ code, message, details }: InputError): InputError {
  const reworded = message.replace(optionName('variable'), optionName('emptyVariable'));
  return new InputError(code as InputErrorCode, reworded, { ...details, option: 'emptyVariable' });
}

/** Gives each sample its empty measurement. A file without geometry or frequencies takes those of the data. */
export function withEmpties(parts: Part[], catalog: Catalog, options: Reading): Part[] {
  let failure: InputError | undefined;
  for (const open of readingsOf(catalog, parts[0], options)) {
    try {
      const empties = open();
      const positionOf = pairUp(parts, empties, catalog.name);
      const only = empties.count === 1 ? empties.read(0) : undefined;
      let total = 0;
      return parts.map((part) => {
        const first = (total += part.count) - part.count;
        return { ...part, readEmpty: (index) => only ?? empties.read(positionOf(first + index)) };
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (options.emptyVariable && error.details.option === 'variable')
        throw ofEmptyVariable(error);
      if (error.code !== 'bad-shape' && error.details.option !== 'axes') throw error;
      failure ??= error;
    }
  }
  throw failure;
}
