/** A square grid [y, x] on `size` nodes a side over the same square, by bilinear interpolation. */
export function resample(values: Float32Array, size: number): Float32Array {
  const from = Math.round(Math.sqrt(values.length));
  if (from === size) return values;
  const locate = (node: number): [index: number, share: number] => {
    const position = (node * (from - 1)) / (size - 1);
    const index = Math.min(Math.floor(position), from - 2);
    return [index, position - index];
  };
  return new Float32Array(size * size).map((_, node) => {
    const [[x, right], [y, up]] = [locate(node % size), locate(Math.floor(node / size))];
    const along = (at: number): number => values[at] + right * (values[at + 1] - values[at]);
    return (1 - up) * along(y * from + x) + up * along((y + 1) * from + x);
  });
}

/** The weight, in band-limited interpolation of n values round a circle, of one that is `turns` away. */
export function periodicSinc(n: number, turns: number): number {
  const angle = Math.PI * (turns - Math.round(turns));
  if (Math.abs(angle) < 1e-9) return 1;
  return Math.sin(n * angle) / (n * (n % 2 ? Math.sin(angle) : Math.tan(angle)));
}
