// Sizes and tables of flat arrays.

export type Entry = (row: number, column: number) => number;

export function elementCount(shape: readonly number[]): number {
  return shape.reduce((product, extent) => product * extent, 1);
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** [row, column] */
export function tabulate(rows: number, columns: number, entry: Entry): Float32Array {
  const table = new Float32Array(rows * columns);
  for (let at = 0; at < table.length; at++)
    table[at] = entry(Math.floor(at / columns), at % columns);
  return table;
}

/** `items` in runs of `size`. The last may be shorter. */
export function chunks<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
    items.slice(i * size, (i + 1) * size),
  );
}

/** Up to `most` of `items` at even steps, with the first and the last. */
export function evenlyChosen<T>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  return Array.from(
    { length: most },
    (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))],
  );
}
