// Relative errors in percent from Zhang, Zepeda-Núñez and Li, arXiv 2212.06068.

export const FAMILIES = ['shepp-logan', 'smooth', 'triangles-10', 'triangles-5', 'triangles-3'];

/** Those that have a cascade of their own. */
export const OWN_FAMILIES = [...FAMILIES, 'squares'];

const byFamily = (...values) =>
  Object.fromEntries(FAMILIES.map((family, i) => [family, values[i]]));

export const MODELS = {
  uncompressed: byFamily(5.124, 3.957, 7.068, 6.061, 5.902),
  compressed: byFamily(8.306, 6.866, 15.751, 16.144, 38.651),
  wbbn: byFamily(9.819, 8.268, 42.545, 'untrainable', 'untrainable'),
  fno: byFamily(7.981, 4.289, 42.633, 47.692, 49.348),
};

export const PARAMETERS = { uncompressed: 88186, compressed: 73210, wbbn: 1914061, fno: 1188385 };

/** With 20,000 training samples. */
export const LARGE_SET = {
  wbbn: byFamily(undefined, 1.712, 2.858, 3.521, 5.119),
  fno: byFamily(undefined, 2.253, 8.588, 30.004, 14.675),
};

/** By training samples: at frequency 2.5, 5, 10, and all three. */
export const SAMPLES = byFamily(
  {
    64: [12.43, 10.119, 15.938, 13.236],
    128: [10.619, 7.919, 11.403, 8.293],
    256: [10.334, 6.754, 9.798, 6.503],
    512: [10.077, 6.935, 7.954, 5.124],
    1024: [10.774, 6.721, 8.125, 5.306],
  },
  {
    128: [6.446, 10.323, 22.811, 7.182],
    256: [5.24, 7.649, 21.127, 5.456],
    512: [4.49, 7.386, 11.681, 4.898],
    1024: [4.385, 9.029, 10.641, 3.957],
    2048: [5.386, 8.237, 11.403, 4.102],
  },
  {
    256: [47.911, 18.432, 14.858, 15.701],
    512: [44.27, 14.01, 11.066, 9.012],
    1024: [40.767, 11.777, 9.151, 7.777],
    2048: [41.38, 11.551, 8.297, 7.068],
  },
  {
    256: [59.616, 37.625, 11.02, 12.611],
    512: [50.114, 22.679, 8.68, 8.842],
    1024: [49.184, 16.892, 6.963, 6.061],
    2048: [47.257, 16.036, 6.004, 6.23],
  },
  {
    256: [59.327, 33.156, 12.054, 12.774],
    512: [56.135, 39.521, 7.499, 10.209],
    1024: [42.683, 24.825, 6.864, 6.597],
    2048: [43.977, 19.458, 6.472, 5.902],
  },
);

/** triangles-5, by quarter turns. */
export const ROTATIONS = [5.599, 5.586, 5.573, 5.588];

/** shepp-logan, by size. `native` is against the medium at size 480. */
export const SIZES = {
  60: { parameters: 70906, error: 9.623, native: 27.719 },
  80: { parameters: 88186, error: 7.286, native: 22.854 },
  120: { parameters: 137146, error: 6.37, native: 11.192 },
  160: { parameters: 205306, error: 5.586, native: 7.223 },
};
