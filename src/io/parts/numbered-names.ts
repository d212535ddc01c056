// Names that differ only in their numbers, such as slice1.npy and slice10.npy.

const NUMBER = /(-?\d+(?:\.\d+)?)/;
/** Numbers may be rounded positions, so only a step this many times the least is a gap. */
const SKIP = 1.5;

export interface NumberedName {
  /** In the list that was given. */
  position: number;
  /** Those in which the family's names differ. */
  numbers: number[];
}

/** The families of two or more such names, each in the order given. */
export function numberedNames(names: string[]): NumberedName[][] {
  const families = new Map<string, { position: number; texts: string[] }[]>();
  names.forEach((name, position) => {
    const pieces = name.split(NUMBER);
    const key = pieces.filter((_, i) => i % 2 === 0).join('\0');
    if (!families.has(key)) families.set(key, []);
    families.get(key)!.push({ position, texts: pieces.filter((_, i) => i % 2) });
  });
  return [...families.values()]
    .filter((family) => family.length > 1)
    .map((family) => {
      const columns = family[0].texts
        .map((_, i) => family.map(({ texts }) => texts[i]))
        .filter((column) => column.some((text) => text !== column[0]))
        .filter(
          (column, i, all) => all.findIndex((other) => String(other) === String(column)) === i,
        )
        .map((column) => {
          // A dash before every number is no sign, as in scan-1 and scan-2.
          const sign = column.every((text) => text.startsWith('-')) ? -1 : 1;
          return column.map((text) => sign * Number(text));
        });
      return family.map(({ position }, i) => ({
        position,
        numbers: columns.map((column) => column[i]),
      }));
    });
}

/** The numbers after which evenly spaced ones have a gap. */
export function skipsIn(numbers: number[]): number[] {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  const steps = sorted.slice(1).map((number, i) => number - sorted[i]);
  const least = steps.reduce((a, b) => Math.min(a, b), Infinity);
  return sorted.filter((_, i) => steps[i] >= SKIP * least);
}
