// Numbers and records as people read them.

export function formatPercent(fraction: number): string {
  return `${(100 * fraction).toFixed(2)}%`;
}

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

/** One `name: value` a line, with nested records indented. */
export function formatRecord(record: object, indent = ''): string[] {
  return Object.entries(record).flatMap(([key, value]) => {
    if (value === undefined || value?.length === 0) return [];
    const name = key.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    if (!isRecord(value)) return [`${indent}${name}: ${formatValue(value)}`];
    const nested = formatRecord(value, `${indent}  `);
    return nested.length > 0 ? [`${indent}${name}:`, ...nested] : [];
  });
}

export function formatFrequency(frequency: number, inHertz: boolean): string {
  if (!inHertz) return formatValue(frequency);
  const power = Math.max(0, Math.min(4, Math.floor(Math.log10(frequency) / 3)));
  return `${formatValue(frequency / 1000 ** power)} ${['', 'k', 'M', 'G', 'T'][power]}Hz`;
}

/** { leafSize: 5, refine: true, augment: false } → --leaf-size 5 --refine --no-augment */
export function toFlags(options: object): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (typeof value === 'boolean') return `--${value ? '' : 'no-'}${name}`;
    return value === undefined ? [] : [`--${name}`, String(value)];
  });
}
