// The rows of a text table as parts of a measurement.
import { InputError } from '../../core/errors.js';
import { wavenumberOf } from '../../forward/background.js';
import { frequenciesOf, resolveBackground, resolveDomain } from '../../forward/rig-description.js';
import type { Catalog } from '../arrays/stored.js';
import type { Table } from '../formats/table.js';
import type { Reading } from '../read/options.js';
import type { Parts } from './assemble.js';
import { axesOf, type Labels } from './pattern.js';

/** Wavelengths across the domain. No picture can be had from fewer, and a slip of one unit is a factor of 1,000. */
const FEWEST_WAVELENGTHS = 0.05;

/** The `variable` that reads a table's incident field, if that is to be the empty measurement of its total one. */
export function ownEmptyVariable({ table }: Catalog, options: Reading): string | undefined {
  const { variable = 'total', empty, total } = options;
  return table?.hasBothFields && /tot/i.test(variable) && !empty && !total ? 'incident' : undefined;
}

/** Refuses frequencies that are plainly not in hertz, under a `title` that gives no unit. */
export function checkHertz(
  file: string,
  title: string,
  frequencies: number[],
  options: Reading,
): void {
  const { rig = {} } = options;
  const domain = resolveDomain(rig);
  const surroundings = { speed: rig.speed, background: resolveBackground(rig) };
  if (!domain?.unit || options.frequencies || frequenciesOf(rig)) return;
  const highest = frequencies.at(-1)!;
  // A bath's table does not reach down to such a frequency.
  const { table } = surroundings.background ?? {};
  const background = table ? { permittivity: table.permittivity[0] } : surroundings.background;
  const [wavenumber] = wavenumberOf({ ...surroundings, background }, highest);
  if (wavenumber * domain.side >= 2 * Math.PI * FEWEST_WAVELENGTHS) return;
  const wavelength = Number(((2 * Math.PI) / wavenumber).toPrecision(2));
  const message = `${file}: ${frequencies[0]} Hz cannot be meant under "${title}", since even the shortest wave would be ${wavelength} m long. Give the unit in the header, as in "${title} (GHz)", "${title} (MHz)" or "${title} (kHz)".`;
  throw new InputError('ambiguous-file', message, { file });
}

/** `labels` are those of the file, and `unit` is that of the frequency among them. A row's own come first. */
export function tableParts(
  table: Table,
  file: string,
  labels: Labels,
  unit: number | undefined,
  options: Reading,
): Parts {
  const { rows, complex, unitless } = table.read(options);
  const ofRows = axesOf(rows[0].labels).includes('frequency');
  const given = { ...labels, ...(unit && { frequency: unit * labels.frequency! }) };
  const prefix = axesOf(labels).length > 0 ? `${file}, ` : '';
  const pieces = rows.map(({ line, labels: own, sites, value }) => ({
    name: `${prefix}line ${line}`,
    labels: { ...given, ...own },
    sites,
    read: value && (() => value),
  }));
  return { pieces, axes: [], shape: [], complex, inHertz: ofRows || !!unit, unitless };
}
