// A rig as JSON. Each mistake gets one line that names the file and the field.
import { InputError } from '../../core/errors.js';
import type { RigDescription } from '../../core/types.js';
import { LENGTH_UNIT_NAMES, unitsPerMetre } from '../../core/units.js';
import { checkPlausible } from '../../forward/plausible.js';
import { frequenciesOf, resolveRig, withoutPairs } from '../../forward/rig-description.js';
import type { ByteSource } from '../bytes/source.js';
import { parseNumberList } from './cells.js';
import { readJson } from './json.js';

const EXAMPLE =
  '{"sources": {"kind": "plane", "angles": [0]}, "receivers": {"kind": "point", "positions": [[1, 0]]}}';
const QUOTED_LENGTH = 40;

/** Gives a value in its standard spelling, or throws. `path` is as in "rig.domain.side". */
type Form = (value: unknown, path: string) => unknown;

/** `tidy` comes first, and a message quotes the value as it was typed. */
function form(
  wanted: string,
  fits: (value: unknown) => boolean,
  tidy = (value: unknown): unknown => value,
): Form {
  return (value, path) => {
    const tidied = tidy(value);
    if (fits(tidied)) return tidied;
    const text = typeof value === 'number' ? String(value) : JSON.stringify(value);
    const found = text?.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
    const fault = found ? `must be ${wanted}, not ${found}` : `is missing. It must be ${wanted}`;
    throw new InputError('bad-option', `${path} ${fault}.`, { field: path });
  };
}

const isObject = (value: unknown): boolean => Object(value) === value && !Array.isArray(value);
function asNumber(value: unknown): unknown {
  const numbers = typeof value === 'string' && parseNumberList(value);
  return numbers && numbers.length === 1 ? numbers[0] : value;
}
const asWord = (value: unknown): unknown =>
  typeof value === 'string' ? value.trim().toLowerCase() : value;
const asBoolean = (value: unknown): unknown =>
  [true, false].find((choice) => String(choice) === asWord(value)) ?? value;
/** "start_degrees" and "StartDegrees" are one name. */
const spelling = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[\s_-]/g, '')
    .replace('center', 'centre');

function twoNumbers(wanted: string, fits: (value: unknown) => boolean): Form {
  return form(
    wanted,
    (value) => Array.isArray(value) && value.length === 2 && value.every(fits),
    (value) => (Array.isArray(value) ? value.map(asNumber) : value),
  );
}

const number = form('a number', Number.isFinite, asNumber);
const positive = form(
  'a positive number',
  (value) => Number.isFinite(value) && Number(value) > 0,
  asNumber,
);
const whole = form('a whole number', Number.isSafeInteger, asNumber);
const point = twoNumbers('two numbers, [x, y]', Number.isFinite);
const pair = twoNumbers('two whole numbers, [source, receiver]', Number.isSafeInteger);

function oneOf(...choices: string[]): Form {
  const wanted = choices.map((choice) => `"${choice}"`).join(' or ');
  return form(wanted, (value) => choices.includes(value as string), asWord);
}

function optional(read: Form): Form {
  return (value, path) => (value === undefined || value === null ? undefined : read(value, path));
}

function listOf(item: Form): Form {
  return (value, path) => {
    form('a list in square brackets', Array.isArray)(value, path);
    return (value as unknown[]).map((entry, i) => item(entry, `${path}[${i}]`));
  };
}

function fieldOf(value: unknown, name: string): unknown {
  return Object.entries(Object(value)).find(([key]) => spelling(key) === spelling(name))?.[1];
}

function record(fields: Record<string, Form>): Form {
  const names = Object.keys(fields);
  return (value, path) => {
    form(`an object with ${names.join(', ')}`, isObject)(value, path);
    const unseen = new Set(names.map(spelling));
    // A misspelt speed or centre would silently give the data of another rig.
    const stray = Object.keys(value as object).find((key) => !unseen.delete(spelling(key)));
    if (stray !== undefined) {
      const message = names.map(spelling).includes(spelling(stray))
        ? `${path} gives "${stray}" a second time.`
        : `Unknown ${path} field "${stray}". Use ${names.join(', ')}.`;
      throw new InputError('bad-option', message, { field: `${path}.${stray}` });
    }
    const entries = names.map((name) => [
      name,
      fields[name](fieldOf(value, name), `${path}.${name}`),
    ]);
    return Object.fromEntries(entries.filter(([, entry]) => entry !== undefined));
  };
}

function elements(...kinds: string[]): Form {
  const kind = oneOf(...kinds);
  const lists = { angles: optional(listOf(number)), positions: optional(listOf(point)) };
  const circle = {
    count: optional(whole),
    radius: optional(positive),
    startDegrees: optional(number),
    clockwise: optional(form('true or false', (value) => typeof value === 'boolean', asBoolean)),
  };
  const row = record({ kind, count: whole, from: point, to: point });
  return (value, path) => {
    if ((fieldOf(value, 'from') ?? fieldOf(value, 'to')) !== undefined) return row(value, path);
    const given = record({ kind, ...lists, ...circle })(value, path) as Record<string, unknown>;
    const [listed, circular] = [lists, circle].map((fields) =>
      Object.keys(fields).find((key) => key in given),
    );
    if (listed && circular)
      throw new InputError('bad-option', `${path} has ${listed}, so it takes no ${circular}.`, {
        field: `${path}.${circular}`,
      });
    if (circular) whole(given.count, `${path}.count`);
    return given;
  };
}

const optics = { pitch: positive, distance: number, aperture: optional(positive) };

const sinogram = record({
  kind: asWord,
  count: whole,
  ...optics,
  axisOffset: optional(number),
  axisTiltDegrees: optional(number),
});

const camera = record({ kind: asWord, count: optional(whole), ...optics });

const scanned = record({
  kind: oneOf('plane'),
  tilts: listOf(point),
  angles: optional(listOf(number)),
});

const sources: Form = (value, path) =>
  (fieldOf(value, 'tilts') === undefined ? elements('plane', 'line') : scanned)(value, path);

const turntable = record({
  kind: oneOf('far', 'point'),
  radius: optional(positive),
  degreesFromSource: listOf(number),
});

const follower = record({ kind: oneOf('point'), offset: point });

const receivers: Form = (value, path) => {
  if (typeof value === 'string') return oneOf('sources')(value, path);
  if (fieldOf(value, 'degreesFromSource') !== undefined) return turntable(value, path);
  if (fieldOf(value, 'offset') !== undefined) return follower(value, path);
  const kind = asWord(fieldOf(value, 'kind'));
  if (kind === 'camera') return camera(value, path);
  return (kind === 'sinogram' ? sinogram : elements('far', 'point', 'sinogram', 'camera'))(
    value,
    path,
  );
};

const table = {
  frequencies: listOf(positive),
  permittivity: listOf(positive),
  conductivity: optional(listOf(number)),
};

const uniform = {
  permittivity: optional(positive),
  conductivity: optional(number),
  attenuation: optional(number),
  index: optional(positive),
  table: optional(record(table)),
};

/** A table or single values, with the fields that `both` have besides. */
function material(single: Record<string, Form>, both?: Record<string, Form>): Form {
  return (value, path) => {
    const listed = ['frequencies', 'permittivity'].some((name) =>
      Array.isArray(fieldOf(value, name)),
    );
    return record({ ...both, ...(listed ? table : single) })(value, path);
  };
}

const ofWall = { ...uniform, speed: optional(positive), density: optional(positive) };

const wall = record({
  radius: positive,
  layers: optional(listOf(material(ofWall, { thickness: positive }))),
  outside: optional((value, path) =>
    (isObject(value) ? material(ofWall) : oneOf('metal', 'rigid', 'air'))(value, path),
  ),
});

const polarization = form(
  '"TM" or "TE"',
  (value) => value === 'TM' || value === 'TE',
  (value) => (typeof value === 'string' ? value.trim().toUpperCase() : value),
);

const unit = form(
  LENGTH_UNIT_NAMES,
  (value) => typeof value === 'string' && !!unitsPerMetre(value),
);

const domain: Form = (value, path) =>
  record({
    side: fieldOf(value, 'radius') === undefined ? positive : optional(positive),
    radius: optional(positive),
    centre: optional(point),
    unit: optional(unit),
  })(value, path);

export const toWallDescription = (typed: unknown): RigDescription['wall'] =>
  wall(typed, 'wall') as RigDescription['wall'];

/** Checks a rig, and gives it in its standard spelling. A `partial` one may leave out both its sources and its receivers. */
export function toRigDescription(typed: unknown, partial?: 'partial'): Partial<RigDescription> {
  form(`an object such as ${EXAMPLE}`, isObject)(typed, 'The rig');
  const antennas =
    !partial || ['sources', 'receivers'].some((name) => fieldOf(typed, name) !== undefined);
  const description = record({
    sources: antennas ? sources : () => {},
    receivers: antennas ? receivers : () => {},
    speed: optional(positive),
    background: optional(material(uniform)),
    polarization: optional(polarization),
    spreading: optional(oneOf('spherical', 'cylindrical')),
    wall: optional(wall),
    domain: optional(domain),
    missing: optional(listOf(pair)),
    wavelength: optional(positive),
    slicePitch: optional(positive),
  })(typed, 'rig') as RigDescription;
  const frequencies = frequenciesOf(description);
  if (antennas) {
    const rig = resolveRig(description);
    withoutPairs(rig, description);
    checkPlausible(rig, frequencies);
  }
  return description;
}

export function parseRig(source: ByteSource): RigDescription;
export function parseRig(source: ByteSource, partial: 'partial'): Partial<RigDescription>;
export function parseRig(source: ByteSource, partial?: 'partial'): Partial<RigDescription> {
  const rig = readJson(source);
  try {
    return toRigDescription(rig, partial);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const details = { ...error.details, path: source.name };
    const code = error.code === 'too-large' ? 'too-large' : 'bad-option';
    throw new InputError(code, `${source.name}: ${error.message}`, details);
  }
}
