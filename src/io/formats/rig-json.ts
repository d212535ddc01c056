// A rig as JSON. Each mistake gets one line that names the file and the field.
import { InputError } from '../../core/errors.js';
import type { Rig } from '../../core/types.js';
import { checkRig } from '../../forward/rig.js';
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

function checkForm(rig: unknown): void {
  const elements = (...kinds: string[]): Form =>
    record({
      kind: oneOf(...kinds),
      angles: optional(listOf(number)),
      positions: optional(listOf(point)),
    });
  const domain = record({ side: positive, centre: optional(point), unit: optional(oneOf('m')) });
  form(`an object such as ${EXAMPLE}`, isObject)(rig, 'The rig');
  record({
    sources: elements('plane', 'line'),
    receivers: elements('far', 'point'),
    speed: optional(positive),
    domain: optional(domain),
  })(rig, 'rig');
}

export function parseRig(source: ByteSource): Rig {
  const rig = readJson(source) as Rig;
  try {
    checkForm(rig);
    checkRig(rig);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const details = { ...error.details, path: source.name };
    throw new InputError('bad-option', `${source.name}: ${error.message}`, details);
  }
  return rig;
}
