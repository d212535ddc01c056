// Singular values and orthogonal bases of small complex matrices, in float64. A matrix is a list of interleaved complex rows.
import { addMultiple, innerProduct } from './complex-vectors.js';

export type Rows = Float64Array[];

export function zeroRows(count: number, length: number): Rows {
  return Array.from({ length: count }, () => new Float64Array(2 * length));
}

/** (p, q) ← (c·p − s·q, conj(s)·p + c·q), with s = sRe + i·sIm. */
function rotate(p: Float64Array, q: Float64Array, c: number, sRe: number, sIm: number): void {
  for (let i = 0; i < p.length; i += 2) {
    const pRe = p[i];
    const pIm = p[i + 1];
    p[i] = c * pRe - sRe * q[i] + sIm * q[i + 1];
    p[i + 1] = c * pIm - sRe * q[i + 1] - sIm * q[i];
    q[i] = c * q[i] + sRe * pRe + sIm * pIm;
    q[i + 1] = c * q[i + 1] + sRe * pIm - sIm * pRe;
  }
}

const MAX_SWEEPS = 30;

/** Diagonalises a Hermitian matrix in place by Jacobi rotations, and applies them to `basis`. */
function diagonalise(gram: Rows, basis: Rows): void {
  const negligible = 1e-16 * gram.reduce((trace, row, i) => trace + row[2 * i], 0);
  for (let sweep = 0, rotated = true; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < gram.length; p++) {
      for (let q = p + 1; q < gram.length; q++) {
        const re = gram[p][2 * q];
        const im = gram[p][2 * q + 1];
        const size = Math.sqrt(re * re + im * im);
        if (size <= negligible) continue;
        rotated = true;
        const first = gram[p][2 * p];
        const second = gram[q][2 * q];
        const gap = (second - first) / (2 * size);
        const tangent = (gap < 0 ? -1 : 1) / (Math.abs(gap) + Math.sqrt(1 + gap * gap));
        const cosine = 1 / Math.sqrt(1 + tangent * tangent);
        const scale = (tangent * cosine) / size;
        rotate(gram[p], gram[q], cosine, scale * re, scale * im);
        rotate(basis[p], basis[q], cosine, scale * re, scale * im);
        // The same rotation of the columns follows from the symmetry.
        for (let k = 0; k < gram.length; k++) {
          gram[k][2 * p] = gram[p][2 * k];
          gram[k][2 * p + 1] = -gram[p][2 * k + 1];
          gram[k][2 * q] = gram[q][2 * k];
          gram[k][2 * q + 1] = -gram[q][2 * k + 1];
        }
        gram[p][2 * p] = first - tangent * size;
        gram[q][2 * q] = second + tangent * size;
        gram[p][2 * p + 1] = gram[q][2 * q + 1] = 0;
        gram[p][2 * q] = gram[p][2 * q + 1] = gram[q][2 * p] = gram[q][2 * p + 1] = 0;
      }
    }
  }
}

export interface Direction {
  /** The squared singular value. */
  energy: number;
  /** The conjugate of the left singular vector. */
  vector: Float64Array;
}

/**
 * The singular directions of a wide matrix, strongest first. Going through the Gram matrix
 * resolves singular values down to 1e-8 of the largest, which is below float32's rounding.
 */
export function singularDirections(rows: Rows): Direction[] {
  const gram = zeroRows(rows.length, rows.length);
  const basis = zeroRows(rows.length, rows.length);
  rows.forEach((row, p) => {
    basis[p][2 * p] = 1;
    for (let q = p; q < rows.length; q++) {
      const [re, im] = innerProduct(row, rows[q]);
      gram[p][2 * q] = gram[q][2 * p] = re;
      gram[p][2 * q + 1] = im;
      gram[q][2 * p + 1] = -im;
    }
  });
  diagonalise(gram, basis);
  return basis
    .map((vector, i) => ({ energy: Math.max(0, gram[i][2 * i]), vector }))
    .sort((a, b) => b.energy - a.energy);
}

/** Replaces `rows` by orthonormal (or zero) rows Q, and returns R such that rows = R Q. */
export function orthonormalise(rows: Rows): Rows {
  const triangle = zeroRows(rows.length, rows.length);
  rows.forEach((row, p) => {
    const before = Math.sqrt(innerProduct(row, row)[0]);
    for (let q = 0; q < p; q++) {
      const [re, im] = innerProduct(row, rows[q]);
      addMultiple(row, -re, -im, rows[q]);
      triangle[p].set([re, im], 2 * q);
    }
    const norm = Math.sqrt(innerProduct(row, row)[0]);
    triangle[p][2 * p] = norm;
    const scale = norm > 1e-10 * before ? 1 / norm : 0;
    for (let i = 0; i < row.length; i++) row[i] *= scale;
  });
  return triangle;
}
