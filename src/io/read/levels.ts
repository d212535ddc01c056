// Data without phase are often saved as decibels or as powers, which their names or units then say.
import { fromDecibels } from '../../measurement/phaseless.js';
import type { Catalog } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { isInArrays } from '../parts/arrays.js';
import { chooseData } from './data-array.js';
import type { Reading } from './options.js';

export type Scale = 'decibels' | 'power';

const DECIBELS = /\b(db(m|w|v|uv|fs)?|decibels?|rssi?)\b/;
const POWER = /\b(powers?|pwr|intensity|intensities|irradiance|watts?)\b/;
/** In a file's name only a unit counts, as it is properly spelt: "db" may be a database, and "mw" microwaves. */
const UNITS = {
  decibels: /(?<![a-zA-Z])(dB(m|W|V|uV|FS)?|dbm)(?![a-zA-Z])/,
  power: /(?<![a-zA-Z])([munµ]W|[wW]atts?)(?![a-zA-Z])/,
};

/** powerDbm_2 → power dbm 2 */
const wordsOf = (text: string): string =>
  text
    .replace(/([a-z]{2})([A-Z])/g, '$1 $2')
    .replace(/[\d_]/g, ' ')
    .toLowerCase();

/** Undefined for magnitudes, and for data that have a phase. */
export function scaleOf(catalog: Catalog, options: Reading): Scale | undefined {
  const file = catalog.members?.[0].catalog ?? catalog;
  if (!options.phaseless || file.arrays.length === 0 || formatVersion(file) !== undefined)
    return undefined;
  const name = isInArrays(file, options)
    ? (options.variable?.split(',')[0] ?? '')
    : chooseData(file, options, catalog.members && 'part').name;
  const unit = (file.texts.get(`${name}/units`) ?? file.texts.get(`${name}/unit`))?.() ?? '';
  const [stem, leaf] = [file.name, name].map((path) => path.replace(/^.*[\\/]/, ''));
  if (DECIBELS.test(wordsOf(`${unit} ${leaf}`))) return 'decibels';
  if (/^\s*W\b/.test(unit) || UNITS.power.test(`${unit} ${leaf}`)) return 'power';
  if (UNITS.decibels.test(stem)) return 'decibels';
  return POWER.test(wordsOf(leaf)) || UNITS.power.test(stem) ? 'power' : undefined;
}

/** `values` are [pair, re/im]. Complex ones stay as they are, and so do negative powers, which calibration judges. */
export function toMagnitudes(values: Float32Array, scale: Scale): Float32Array {
  if (values.some((value, i) => i % 2 && value)) return values;
  if (scale === 'decibels') return fromDecibels(values);
  return values.some((value) => value < 0) ? values : values.map(Math.sqrt);
}
