// Data that were saved in parts, as a file that holds them whole.
import { InputError } from '../../core/errors.js';
import { computedArray } from '../arrays/computed.js';
import type { Catalog } from '../arrays/stored.js';
import { antennasOf } from '../read/columns.js';
import { FREQUENCY_NAMES } from '../read/names.js';
import { type Reading, refuseOptions } from '../read/options.js';
import { leafOf } from '../read/select.js';
import { isInArrays, partsOfArrays } from './arrays.js';
import { assemble, type Parts } from './assemble.js';
import { located } from './locate.js';
import { axesOf, frequencyUnitOf } from './pattern.js';
import { sweepParts } from './sweeps.js';
import { checkHertz, tableParts } from './table.js';

/** Files keep frequencies in float32, or print them to few digits. */
const digitsOf = (values: number[] = []): string =>
  String(values.map((value) => value.toPrecision(6)));

export const isInParts = (catalog: Catalog, options: Reading): boolean =>
  !!(catalog.members ?? catalog.sweep ?? catalog.table) || isInArrays(catalog, options);

function joined(name: string, all: Parts[]): Parts {
  const traits = (parts: Parts): Record<string, string> => ({
    frequencies: `${digitsOf(parts.frequencies)} ${!!parts.inHertz}`,
    shape: `[${parts.shape.join(', ')}]`,
    'what numbers them': String([
      ...parts.axes,
      ...axesOf(parts.pieces[0].labels).sort(),
      ...Object.keys(parts.pieces[0].sites ?? {}),
    ]),
  });
  const expected = traits(all[0]);
  for (const parts of all) {
    const [trait, found] =
      Object.entries(traits(parts)).find(([key, value]) => value !== expected[key]) ?? [];
    if (!trait) continue;
    const values = trait === 'shape' ? ` (${expected.shape} against ${found})` : '';
    const message = `${name}: ${all[0].pieces[0].name} and ${parts.pieces[0].name} differ in ${trait}${values}.`;
    throw new InputError('bad-shape', message, { file: name });
  }
  // MATLAB stores an array that happens to be real as a real one.
  const complex = all.some((parts) => parts.complex);
  const pieces = all.flatMap((parts) =>
    parts.complex === complex
      ? parts.pieces
      : parts.pieces.map(({ read, ...piece }) => ({
          ...piece,
          read: read && (() => Array.from(read()).flatMap((value) => [value, 0])),
        })),
  );
  return { ...all[0], complex, pieces };
}

/** The whole has one array of data, and the settings of its first file. The options are those that read it. */
export function assembled(catalog: Catalog, given: Reading): [Catalog, Reading] {
  const { name, members = [{ catalog, labels: {} }] } = catalog;
  const [{ catalog: first }] = members;
  if (first.sweep)
    refuseOptions(
      given,
      ['variable', 'axes', 'frequencies', 'radius', 'sampleRate', 'gate'],
      `${first.name} is a Touchstone file`,
    );
  if (first.table)
    refuseOptions(given, ['axes', 'sampleRate', 'gate'], `${first.name} is a table with a header`);
  const antennas = antennasOf(catalog, given);
  const all = members.flatMap(({ catalog: file, labels }) => {
    if (file.sweep) return sweepParts(file.name, file.sweep, labels, antennas);
    if (file.table) return tableParts(file.table, file.name, labels, frequencyUnitOf(name), given);
    return partsOfArrays(file, labels, name, given);
  });
  const [parts, options] = located(name, joined(name, all), given);
  const { array, frequencies } = assemble(name, parts, antennasOf(catalog, options), options);
  if (parts.unitless) checkHertz(name, parts.unitless, frequencies!, options);
  const header = { name: 'frequencies', shape: [frequencies?.length ?? 0], complex: false };
  const replaced = [...(frequencies ? FREQUENCY_NAMES : []), 'data'];
  const kept = ({ name }: { name: string }): boolean => !replaced.includes(leafOf(name));
  const whole: Catalog = {
    name,
    format: catalog.format,
    createScratch: catalog.createScratch,
    recorded: first.sweep && 'S-parameters',
    texts: catalog.texts,
    others: catalog.others.filter((entry) => kept(entry) && !entry.cells),
    arrays: [
      array,
      ...(frequencies
        ? [computedArray(catalog, header, () => Float64Array.from(frequencies))]
        : []),
      ...catalog.arrays.filter(kept),
    ],
  };
  // A rig may have a lone source or receiver, which no part need name.
  const axes = [...new Set([...array.axes!, 'source', 'receiver'])];
  const variable = ['/data', ...(options.variable?.split(',').slice(1) ?? [])].join();
  const medium = String(options.axes ?? '')
    .split('/')
    .filter((list) => /\bx\b|^[nyx]+$/.test(list));
  const { timeConvention = first.sweep && 'exp(+iwt)' } = options;
  return [whole, { ...options, variable, axes: [axes, ...medium].join('/'), timeConvention }];
}
