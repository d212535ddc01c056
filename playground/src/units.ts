// Numbers with units, as people type and read them.
import type { Domain } from 'equiscatter';

const PREFIXES: Record<string, number> = {
  n: -9,
  u: -6,
  µ: -6,
  μ: -6,
  m: -3,
  c: -2,
  k: 3,
  g: 9,
  t: 12,
};
const TERM = /([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-zµμ%]*)(?:[\s,;]+|$)/giy;

export type Unit = 'Hz' | 's' | 'm' | '%' | 'nodes';

function powerOf(word: string, unit: Unit): number | undefined {
  const [, prefix] = new RegExp(`^(.?)${unit}$`, 'i').exec(word) ?? [];
  if (!prefix) return prefix === '' ? (unit === '%' ? -2 : 0) : undefined;
  // Nobody images with millihertz, so "mhz" is a careless MHz.
  return unit === 'Hz' && /m/i.test(prefix) ? 6 : PREFIXES[prefix.toLowerCase()];
}

/** "2, 4 GHz" → [2e9, 4e9]: a number without a unit takes the next one. Undefined if it is no such list. */
export function parseNumbers(text: string, unit: Unit): number[] | undefined {
  const terms = [...text.matchAll(TERM)];
  if (terms.map(([term]) => term).join('') !== text) return undefined;
  const values = terms.map(([, digits], i) => {
    const word = terms.slice(i).find((term) => term[2])?.[2];
    const power = word ? powerOf(word, unit) : 0;
    return Number((Number(digits) * 10 ** power!).toPrecision(15));
  });
  return values.some(Number.isNaN) ? undefined : values;
}

/** 2.5e9 → 2.5 GHz. Below a kilohertz it is a bare number, which may count wavelengths. */
export function hertz(frequency: number, digits = 3): string {
  const step = Math.max(0, Math.min(4, Math.floor(Math.log10(frequency) / 3)));
  const value = Number((frequency / 1000 ** step).toPrecision(digits));
  return step ? `${value} ${' kMGT'[step]}Hz` : String(value);
}

/** A length in the unit that suits the domain, if that has one. */
export function lengthIn({ side, unit }: Domain, length = side): string {
  const [scale, name] = side < 1e-3 ? [1e6, ' µm'] : side < 1 ? [1e3, ' mm'] : [1, ' m'];
  const text = `${Number(((unit ? scale : 1) * length).toPrecision(3))}${unit ? name : ''}`;
  return text.replace('-', '−');
}
