// How messages name options and quote numbers.
import type { Remedy } from './errors.js';
import type { Domain, Rig } from './types.js';

/** totalVariation → total-variation */
export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Names an option as a program knows it. */
export function optionName(option: string): string {
  return `the \`${option}\` option`;
}

/** { total: true, calibrate: 'antennas' } → `total: true` and `calibrate: "antennas"` */
export function optionValues(options: Remedy): string {
  return Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([option, value]) => `\`${option}: ${JSON.stringify(value)}\``)
    .join(' and ');
}

/** What those two write, for the command to reword. It captures a name, or else a name and its value. */
export const OPTION_MENTION = /the `(\w+)` option|`(\w+): ([^`]+)`/;

export function percent(fraction: number, decimals = 0): string {
  return Number.isFinite(fraction) ? `${(100 * fraction).toFixed(decimals)}%` : 'infinite';
}

/** The first `most` of them, and how many more there are. */
export function listed(items: (string | number)[], most = 8, separator = ', '): string {
  const more = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(separator) + more;
}

/** 2.5e9 → 2.5 GHz */
export function hertz(frequency: number): string {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log10(frequency) / 3)));
  return `${Number((frequency / 1000 ** power).toPrecision(6))} ${['', 'k', 'M', 'G', 'T'][power]}Hz`;
}

/** 0.0912 → 91.2 mm, if the domain has a unit. */
export function lengthLabel(length: number, domain?: Domain, digits = 4): string {
  const [factor, unit] = !domain?.unit ? [1, ''] : domain.side < 1 ? [1e3, ' mm'] : [1, ' m'];
  return `${Number((factor * length).toPrecision(digits))}${unit}`;
}

/** A rig to copy, for a message about data that lack one. */
export function rigAdvice(sources: number, receivers: number): string {
  const circle = (kind: string, count: number): string =>
    `{"kind": "${kind}", "count": ${count}, "radius": 0.15}`;
  const receiving = sources === receivers ? '"sources"' : circle('point', receivers);
  return (
    `Describe the antennas in a JSON file for ${optionName('rig')}. Copy this, and put in your own sizes and wave speed: ` +
    `{"sources": ${circle('line', sources)}, "receivers": ${receiving}, "speed": 299792458, "domain": {"side": 0.12, "unit": "m"}}`
  );
}

export function frequencyLabel(
  acquisition: { frequencies: number[]; rig?: Rig },
  f: number,
): string {
  const frequency = acquisition.frequencies[f];
  return acquisition.rig?.domain?.unit ? hertz(frequency) : `frequency ${frequency}`;
}
