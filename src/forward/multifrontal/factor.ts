export type Precision = 'float32' | 'float64';

/** The words of the kernels' `Factor` record. Those of its two children come last. */
export const FACTOR = { panel: 0, matrix: 1, complex: 2, empty: 3, done: 4, children: 5, words: 7 };
