// How messages name options and quote numbers.

/** totalVariation → total-variation */
export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Names an option as both programs and the command line know it. */
export function optionName(option: string): string {
  return `the \`${option}\` option (--${flagName(option)})`;
}

export function percent(fraction: number, decimals = 0): string {
  return Number.isFinite(fraction) ? `${(100 * fraction).toFixed(decimals)}%` : 'infinite';
}

/** 2.5e9 → 2.5 GHz */
export function hertz(frequency: number): string {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log10(frequency) / 3)));
  return `${Number((frequency / 1000 ** power).toPrecision(6))} ${['', 'k', 'M', 'G', 'T'][power]}Hz`;
}
