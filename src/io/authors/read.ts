// The eta.h5 and scatter.h5 of the method's authors, in our conventions.
import { checkArray, checkInteger } from '../../core/checks.js';
import { defaultFrequencies } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import { inverse, timesTransposed } from '../../numerics/complex-matrix.js';
import { sampleReader, type SampleReader } from '../arrays/samples.js';
import { joinParts, type Catalog, type StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_AUTHORS_SIDE } from '../limits.js';
import { watchBlanks } from '../read/blanks.js';
import { ascendingOrder, statedFrequencies, type Part } from '../read/measurements.js';
import type { MediaReader } from '../read/media.js';
import { neighboursOf } from '../read/neighbours.js';
import { badReadOption, refuseOptions, type Reading } from '../read/options.js';
import { describeArray, leafOf, unclear, unreadable } from '../read/select.js';
import { AUTHORS_RADIUS, samplingMatrix } from './sampling.js';

const SCATTER_NAME = /^scatter_(real|imag)_freq_(\d+)$/;

export function holdsAuthorsData({ arrays, others }: Catalog): boolean {
  return [...arrays, ...others].some(({ name }) => SCATTER_NAME.test(leafOf(name)));
}

/** The side of the square that each row of a real (samples, n²) array holds. */
function sideOf({ shape, complex }: StoredArray): number | undefined {
  const side = Math.sqrt(shape[1]);
  return !complex && shape.length === 2 && shape[0] > 0 && side >= 4 && Number.isInteger(side)
    ? side
    : undefined;
}

/** Whether a file without data is the authors' eta.h5, and not one square grid. */
export function isAuthorsMedia({ format, arrays }: Catalog): boolean {
  const [array, ...others] = arrays.filter(({ shape }) => shape.length >= 2);
  if (format !== 'hdf5' || others.length || array?.name.toLowerCase() !== 'eta') return false;
  return !!sideOf(array) && array.shape[0] !== array.shape[1];
}

function checkedSide(catalog: Catalog, array: StoredArray, like = array): number {
  const side = sideOf(array);
  if (side && String(array.shape) === String(like.shape)) {
    checkLimit(`${catalog.name}: the side of "${array.name}"`, side, MAX_AUTHORS_SIDE);
    return side;
  }
  const expected = like === array ? '(samples, n²)' : `that of "${like.name}"`;
  const problem = `the shape of ${describeArray(array)} is not ${expected}, as the authors' layout needs`;
  throw unclear(catalog, problem, undefined, 'bad-shape');
}

const rowReader = (catalog: Catalog, array: StoredArray): SampleReader =>
  sampleReader(catalog, array, ['sample', 'values'], ['values']);

export function authorsMedia(catalog: Catalog): MediaReader | undefined {
  const array = neighboursOf(catalog, '').array(['eta']);
  if (!array) return undefined;
  const size = checkedSide(catalog, array);
  const { count, read } = rowReader(catalog, array);
  return {
    count,
    size,
    read(index) {
      checkInteger('The sample index', index, 0, count - 1);
      const stored = read(index);
      checkArray(`${catalog.name}: sample ${index} of "${array.name}"`, stored, [size, size]);
      const eta = new Float32Array(stored.length);
      for (let y = 0; y < size; y++) {
        for (let x = 0; x < size; x++) eta[y * size + x] = stored[x * size + y];
      }
      return { size, eta };
    },
  };
}

/** Each frequency's real and imaginary arrays. */
function findBands(catalog: Catalog): StoredArray[][] {
  const unread = catalog.others.find(({ name }) => SCATTER_NAME.test(leafOf(name)));
  if (unread) throw unreadable(catalog, unread);
  const arrays = catalog.arrays.filter(({ name }) => SCATTER_NAME.test(leafOf(name)));
  return Array.from({ length: Math.ceil(arrays.length / 2) }, (_, i) =>
    ['real', 'imag'].map((part) => {
      const wanted = `scatter_${part}_freq_${i + 1}`;
      const array = arrays.find(({ name }) => leafOf(name) === wanted);
      if (!array) throw unclear(catalog, `"${wanted}" is missing`, undefined, 'not-found');
      checkedSide(catalog, array, arrays[0]);
      return array;
    }),
  );
}

/** The two files are replaced one after the other, scatter.h5 first, so a kill can part them. */
export function checkSameRun(catalogs: Catalog[], options: Reading): void {
  const scatter = catalogs.find(holdsAuthorsData);
  const made = scatter?.texts.get('provenance')?.();
  const other = catalogs.find(({ texts }) => texts.get('provenance')?.() !== made);
  if (made === undefined || !other) return;
  const message = `${other.name} and ${scatter!.name} were not written by the same run.`;
  warn(options, { code: 'unmatched-files', message });
}

export function readAuthorsPart(catalog: Catalog, options: Reading): Part {
  const { name } = catalog;
  refuseOptions(
    options,
    ['variable', 'axes', 'timeConvention'],
    `${name} is in the authors' layout`,
  );
  const { radius = AUTHORS_RADIUS } = options;
  if (!(radius >= AUTHORS_RADIUS / 2 && radius < Infinity)) {
    throw badReadOption(
      'radius',
      `${name} holds the field on a ring, at radius ${AUTHORS_RADIUS} as a rule`,
    );
  }
  const bands = findBands(catalog);
  const angles = checkedSide(catalog, bands[0][0]);
  const readers = bands.map(([re, im]) =>
    watchBlanks(
      rowReader(catalog, joinParts(`${re.name}+${im.name}`, re, im)),
      {
        catalog,
        what: `data in "${re.name}"`,
      },
      options,
    ),
  );
  const { count } = readers[0];
  const media = authorsMedia(catalog);
  if (media && media.count !== count) {
    throw unclear(
      catalog,
      `there are ${media.count} media but data for ${count}`,
      undefined,
      'bad-shape',
    );
  }
  const size = media?.size ?? angles;
  const stated = statedFrequencies(neighboursOf(catalog, ''), options) ?? defaultFrequencies(size);
  if (stated.length !== bands.length) {
    const problem = `it has data at ${bands.length} frequencies, not ${stated.length}`;
    throw unclear(catalog, problem, ['frequencies', 'to give them']);
  }
  const order = ascendingOrder(stated);
  const frequencies = order.map((band) => stated[band]);
  const corrections: Float64Array[] = [];

  function readBand(index: number, band: number): Float64Array {
    const stored = readers[band].read(index);
    checkArray(`${name}: sample ${index} of "scatter_*_freq_${band + 1}"`, stored, [
      angles,
      angles,
      2,
    ]);
    // They store minus the conjugate.
    const field = new Float64Array(stored);
    for (let i = 0; i < field.length; i += 2) field[i] = -field[i];
    corrections[band] ??= inverse(
      samplingMatrix({ frequency: stated[band], angles, radius, size }),
    );
    return timesTransposed(field, corrections[band]);
  }

  return {
    name,
    count,
    acquisition: { frequencies, angles, radius },
    size: media?.size,
    read(index) {
      const data = new Float32Array(2 * order.length * angles ** 2);
      order.forEach((band, i) => data.set(readBand(index, band), 2 * i * angles ** 2));
      const measurement = { frequencies: [...frequencies], angles, radius, data };
      return media ? { measurement, medium: media.read(index) } : { measurement };
    },
  };
}
