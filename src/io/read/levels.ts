// Data without phase are often saved as decibels or as powers, which their names or units then say.
import { fromDecibels } from '../../measurement/phaseless.js';
import type { Catalog } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { isInArrays } from '../parts/arrays.js';
import { chooseData } from './data-array.js';
import type { Reading } from './options.js';

export type Scale = 'decibels' | 'power';

const DECIBELS = /\b(d ?b(m|w|v|uv|fs)?|decibels?|rssi?)\b/;
const WATTS = /\b([munµ]?watts?|[munµ]w)\b/;
const POWER = /\b(powers?|pwr|intensity|intensities|irradiance)\b/;

/** powerDbm_2 → power dbm 2 */
const wordsOf = (text: string): string =>
  text
    .replace(/([a-z])([A-Z])/g, '$1 $2')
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
  const [stem, leaf] = [file.name, name].map((path) => wordsOf(path.replace(/^.*[\\/]/, '')));
  if (DECIBELS.test(`${wordsOf(unit)} ${leaf}`)) return 'decibels';
  if (/^\s*[munµ]?W\b/.test(unit) || WATTS.test(leaf)) return 'power';
  // A file's name counts only by a unit, since "power" may be the name of a study.
  if (DECIBELS.test(stem)) return 'decibels';
  return POWER.test(leaf) || WATTS.test(stem) ? 'power' : undefined;
}

/** `values` are [pair, re/im]. Complex ones stay as they are, and so do negative powers, which calibration judges. */
export function toMagnitudes(values: Float32Array, scale: Scale): Float32Array {
  if (values.some((value, i) => i % 2 && value)) return values;
  if (scale === 'decibels') return fromDecibels(values);
  return values.some((value) => value < 0) ? values : values.map(Math.sqrt);
}
