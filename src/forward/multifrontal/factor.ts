export type Precision = 'float32' | 'float64';

/** One box, factored. */
export interface Factor {
  /** Lᵀ and 1/D. */
  panel: number;
  /** The front's matrix, until the parent has taken its Schur complement. */
  matrix: number;
  complex: boolean;
  /** The potential is zero all over the box. */
  empty: boolean;
  children: Factor[];
}
