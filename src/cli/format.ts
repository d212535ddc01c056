// Numbers and records as people read them.
import { flagName, hertz, percent } from '../core/wording.js';

export const formatPercent = (fraction: number): string => percent(fraction, 2);

export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function formatValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(formatValue).join(', ');
  if (typeof value !== 'number' || Number.isInteger(value)) return String(value);
  return String(Number(value.toPrecision(4)));
}

function isRecord(value: unknown): value is object {
  if (Array.isArray(value)) return value.some((item) => typeof item === 'object');
  return typeof value === 'object' && value !== null;
}

/** Fields whose own keys are users' text, and are shown as they are spelt. */
const USERS_KEYS = ['arrays', 'card'];

/** One `name: value` a line, with nested records indented. A Map keeps its order. */
export function formatRecord(record: object, indent = '', verbatim = false): string[] {
  const entries = record instanceof Map ? [...record] : Object.entries(record);
  return entries.flatMap(([key, value]: [string, unknown]) => {
    if (value === undefined || (value as ArrayLike<unknown> | null)?.length === 0) return [];
    const name = verbatim
      ? key
      : key.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    if (!isRecord(value)) return [`${indent}${name}: ${formatValue(value)}`];
    const nested = formatRecord(value, `${indent}  `, verbatim || USERS_KEYS.includes(key));
    return nested.length > 0 ? [`${indent}${name}:`, ...nested] : [];
  });
}

export function formatFrequency(frequency: number, inHertz: boolean): string {
  return inHertz ? hertz(frequency) : formatValue(frequency);
}

/** { leafSize: 5, refine: true, augment: false } → --leaf-size 5 --refine --no-augment */
export function toFlags(options: object): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    const name = flagName(key);
    if (typeof value === 'boolean') return `--${value ? '' : 'no-'}${name}`;
    return value === undefined ? [] : [`--${name}`, String(value)];
  });
}
