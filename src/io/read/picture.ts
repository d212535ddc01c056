// The levels of a PNG or TIFF as η: black is 0, and white is the stated contrast.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import { optionName, optionValues } from '../../core/wording.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import type { Reading } from './options.js';
import { quantityOf } from './quantities.js';

/** No material has such an η: water in air has 80. Larger integers are grey levels. */
const MAX_PLAUSIBLE_ETA = 100;

function unscaled(file: string, reason: string, otherwise = ''): InputError {
  const message = `${file} ${reason}. Use ${optionName('contrast')} to give the η of a white pixel${otherwise}.`;
  return new InputError('ambiguous-file', message, { file, option: 'contrast' });
}

/** `shades` run from 0 for black to 1 for white. */
function warnOfShades(file: string, shades: Float32Array, columns: number, options: Reading): void {
  const say = (code: string, doubt: string): void =>
    warn(options, { code, message: `${file} ${doubt}.` });
  const peak = largestMagnitude(shades);
  if (peak === 0) say('empty-picture', 'is all black or transparent, so η is 0');
  else if (peak > 1.001) {
    const [level, eta] = [peak, peak * options.contrast!].map((value) => +value.toPrecision(3));
    say('brighter-than-white', `has values up to ${level}, and white is 1, so η reaches ${eta}`);
  } else if ([0, columns - 1, -columns, -1].every((corner) => shades.at(corner)! > 0.5)) {
    say(
      'bright-background',
      'has bright corners. Black is the background, so it may need inverting',
    );
  }
}

/** Gives the function that scales one page of `array`. Any other array, and a TIFF of values, stay as they are. */
export function pictureScale(
  { name: file, format }: Catalog,
  array: StoredArray,
  columns: number,
  options: Reading,
): (levels: Float32Array) => Float32Array {
  const [{ white }, { contrast }] = [array, options];
  if (!white || options.forDescription) return (values) => values;
  if (contrast !== undefined) {
    return (levels) => {
      const shades = levels.map((level) => level / white);
      warnOfShades(file, shades, columns, options);
      // Adding 0 keeps −0 out of the image.
      return levels.map((level) => (level / white) * contrast + 0);
    };
  }
  if (format === 'png') throw unscaled(file, 'is a picture, which has no scale');
  const mayBeLevels = white > 1 && !quantityOf(array, options);
  return (values) => {
    const peak = largestMagnitude(values);
    if (!mayBeLevels || peak <= MAX_PLAUSIBLE_ETA) return values;
    const otherwise = `, or ${optionValues({ quantity: 'eta' })} if they are η`;
    const doubt = unscaled(file, `has grey levels up to ${peak}`, otherwise);
    // One answer shows its scale at a glance. A training set would hide it for hours.
    if (options.ofManyFiles) throw doubt;
    warn(options, { code: 'unscaled-picture', message: doubt.message });
    return values;
  };
}
