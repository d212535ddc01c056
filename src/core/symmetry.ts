// The eight symmetries of a square grid.

/** First y is negated, if `flip`; then the object turns anticlockwise. */
export interface Symmetry {
  flip: boolean;
  quarterTurns: number;
}

export const ALL_SYMMETRIES: Symmetry[] = /* @__PURE__ */ [false, true].flatMap((flip) =>
  [0, 1, 2, 3].map((quarterTurns) => ({ flip, quarterTurns })),
);

/** A reflection undoes itself. */
export const inverseOf = ({ flip, quarterTurns }: Symmetry): Symmetry => ({
  flip,
  quarterTurns: flip ? quarterTurns : (4 - quarterTurns) % 4,
});

/** `image` is [any, y, x]. */
export function transformImage(
  image: Float32Array,
  size: number,
  { flip, quarterTurns }: Symmetry,
): Float32Array {
  const origin = (y: number, x: number): number => {
    for (let turn = 0; turn < quarterTurns; turn++) [y, x] = [size - 1 - x, y];
    return (flip ? size - 1 - y : y) * size + x;
  };
  const [first, down, across] = [
    origin(0, 0),
    origin(1, 0) - origin(0, 0),
    origin(0, 1) - origin(0, 0),
  ];
  const result = new Float32Array(image.length);
  for (let row = 0; row * size < image.length; row++) {
    const y = row % size;
    const from = (row - y) * size + first + y * down;
    for (let x = 0; x < size; x++) result[row * size + x] = image[from + x * across];
  }
  return result;
}

/** Every Float32Array among its fields is an image. */
export const transformImages = <T extends object>(fields: T, size: number, symmetry: Symmetry): T =>
  Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [
      name,
      field instanceof Float32Array ? transformImage(field, size, symmetry) : field,
    ]),
  ) as T;
