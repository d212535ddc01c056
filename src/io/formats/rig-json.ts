// A rig as JSON. Each mistake gets one line that names the file and the field.
import { InputError } from '../../core/errors.js';
import type { RigDescription } from '../../core/types.js';
import { LENGTH_UNIT_NAMES, unitsPerMetre } from '../../core/units.js';
import { frequenciesOf, resolveRig, withoutPairs } from '../../forward/rig-description.js';
import type { ByteSource } from '../bytes/source.js';
import { readJson } from './json.js';

const EXAMPLE =
  '{"sources": {"kind": "plane", "angles": [0]}, "receivers": {"kind": "point", "positions": [[1, 0]]}}';
const QUOTED_LENGTH = 40;

/** Throws for a value of the wrong form. `path` is as in "rig.domain.side". */
type Form = (value: unknown, path: string) => void;

function form(wanted: string, fits: (value: unknown) => boolean): Form {
  return (value, path) => {
    if (fits(value)) return;
    const text = typeof value === 'number' ? String(value) : JSON.stringify(value);
    const found = text?.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
    const fault = found ? `must be ${wanted}, not ${found}` : `is missing. It must be ${wanted}`;
    throw new InputError('bad-option', `${path} ${fault}.`, { field: path });
  };
}

const isObject = (value: unknown): boolean => Object(value) === value && !Array.isArray(value);
const number = form('a number', Number.isFinite);
const positive = form('a positive number', (value) => Number.isFinite(value) && Number(value) > 0);
const point = form(
  'two numbers, [x, y]',
  (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite),
);

function oneOf(...choices: string[]): Form {
  const wanted = choices.map((choice) => `"${choice}"`).join(' or ');
  return form(wanted, (value) => choices.includes(value as string));
}

function optional(check: Form): Form {
  return (value, path) => value === undefined || check(value, path);
}

function listOf(item: Form): Form {
  return (value, path) => {
    form('a list in square brackets', Array.isArray)(value, path);
    (value as unknown[]).forEach((entry, i) => item(entry, `${path}[${i}]`));
  };
}

function record(fields: Record<string, Form>): Form {
  const names = Object.keys(fields).join(', ');
  return (value, path) => {
    form(`an object with ${names}`, isObject)(value, path);
    const given = value as Record<string, unknown>;
    // A misspelt speed or centre would silently give the data of another rig.
    const unknown = Object.keys(given).find((key) => !Object.hasOwn(fields, key));
    if (unknown !== undefined) {
      const message = `Unknown ${path} field "${unknown}". Use ${names}.`;
      throw new InputError('bad-option', message, { field: `${path}.${unknown}` });
    }
    for (const [key, check] of Object.entries(fields)) check(given[key], `${path}.${key}`);
  };
}

const whole = form('a whole number', Number.isSafeInteger);
const pair = form(
  'two whole numbers, [source, receiver]',
  (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isSafeInteger),
);

function elements(...kinds: string[]): Form {
  const kind = oneOf(...kinds);
  const lists = { angles: optional(listOf(number)), positions: optional(listOf(point)) };
  const circle = {
    count: optional(whole),
    radius: optional(positive),
    startDegrees: optional(number),
    clockwise: optional(form('true or false', (value) => typeof value === 'boolean')),
  };
  return (value, path) => {
    record({ kind, ...lists, ...circle })(value, path);
    const [listed, circular] = [lists, circle].map((fields) =>
      Object.keys(fields).find((key) => key in Object(value)),
    );
    if (listed && circular)
      throw new InputError('bad-option', `${path} has ${listed}, so it takes no ${circular}.`, {
        field: `${path}.${circular}`,
      });
    if (circular) whole((value as { count?: unknown }).count, `${path}.count`);
  };
}

const sinogram = record({ kind: () => {}, count: whole, pitch: positive, distance: number });

/** A `partial` rig may leave out both its sources and its receivers. */
export function checkRigForm(
  rig: unknown,
  partial?: 'partial',
): asserts rig is Partial<RigDescription> {
  form(`an object such as ${EXAMPLE}`, isObject)(rig, 'The rig');
  const antennas = !partial || 'sources' in Object(rig) || 'receivers' in Object(rig);
  const receivers: Form = (value, path) => {
    if (typeof value === 'string') oneOf('sources')(value, path);
    else
      (Object(value).kind === 'sinogram' ? sinogram : elements('far', 'point', 'sinogram'))(
        value,
        path,
      );
  };
  const unit = form(
    LENGTH_UNIT_NAMES,
    (value) => typeof value === 'string' && !!unitsPerMetre(value),
  );
  record({
    sources: antennas ? elements('plane', 'line') : () => {},
    receivers: antennas ? receivers : () => {},
    speed: optional(positive),
    background: optional(
      record({
        permittivity: optional(positive),
        conductivity: optional(number),
        attenuation: optional(number),
        index: optional(positive),
      }),
    ),
    domain: optional(record({ side: positive, centre: optional(point), unit: optional(unit) })),
    missing: optional(listOf(pair)),
    wavelength: optional(positive),
  })(rig, 'rig');
  frequenciesOf(rig as RigDescription);
  if (antennas) withoutPairs(resolveRig(rig as RigDescription), (rig as RigDescription).missing);
}

export function parseRig(source: ByteSource): RigDescription;
export function parseRig(source: ByteSource, partial: 'partial'): Partial<RigDescription>;
export function parseRig(source: ByteSource, partial?: 'partial'): Partial<RigDescription> {
  const rig = readJson(source);
  try {
    checkRigForm(rig, partial);
    return rig;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const details = { ...error.details, path: source.name };
    throw new InputError('bad-option', `${source.name}: ${error.message}`, details);
  }
}
