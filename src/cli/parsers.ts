// Readers of option values. Ranges are checked by the library, except where no library call would.
import { InvalidArgumentError } from 'commander';
import type { Selection } from '../measurement/sweep.js';

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text.replace(/^(-?)inf(inity)?$/i, '$1Infinity'));
  if (Number.isNaN(value)) throw new InvalidArgumentError('Give a number.');
  return value;
}

function wholeFrom(min: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (Number.isSafeInteger(value) && value >= min) return value;
    throw new InvalidArgumentError(`Give a whole number of at least ${min}.`);
  };
}

export const parseWhole = wholeFrom(0);
export const parseCount = wholeFrom(1);

export function parseNumbers(text: string): number[] {
  return text.split(',').map(parseNumber);
}

/** As in 0,2,5-8. */
export function parseSpans(text: string): (number | [from: number, to: number])[] {
  return text.split(',').map((item) => {
    const [from, to, ...rest] = item.split('-').map((end) => parseWhole(end.trim()));
    if (to === undefined) return from;
    if (to >= from && rest.length === 0) return [from, to];
    throw new InvalidArgumentError('Give numbers and rising spans, as in 0,2,5-8.');
  });
}

export const parseSelection = (text: string): Selection =>
  text === 'all' || text === 'auto' || text === 'few' ? text : parseNumbers(text);

/** Shard 0 is another name for shard N, so that job arrays may count from either 0 or 1. */
export function parseShard(text: string): { index: number; count: number } {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (count >= 1 && index <= count) return { index: index || count, count };
  throw new InvalidArgumentError('Give I/N with I from 1 to N, as in 2/8.');
}

export function collectPairs(text: string, pairs: Record<string, string> = {}): typeof pairs {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Give KEY=TEXT.');
  return { ...pairs, [key]: value };
}
