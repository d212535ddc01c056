// Plain complex linear algebra for the oracles. Vectors are Float64Array [n, re/im].

/** Σ conj(a) · b */
export function innerProduct(a, b) {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return [re, im];
}

/** to −= (re + i·im) · from, from entry `start` on. */
function subtract(to, from, re, im, start = 0) {
  for (let i = 2 * start; i < to.length; i += 2) {
    const x = from[i];
    const y = from[i + 1];
    to[i] -= re * x - im * y;
    to[i + 1] -= re * y + im * x;
  }
}

/** Gaussian elimination with partial pivoting: the solution for each of `rightHandSides`. */
export function solveDense(matrixRows, rightHandSides) {
  const n = matrixRows.length;
  const rows = matrixRows.map((row, i) => {
    const augmented = new Float64Array(2 * (n + rightHandSides.length));
    augmented.set(row);
    rightHandSides.forEach((b, j) => augmented.set(b.subarray(2 * i, 2 * i + 2), 2 * (n + j)));
    return augmented;
  });
  for (let k = 0; k < n; k++) {
    const weight = (row) => row[2 * k] ** 2 + row[2 * k + 1] ** 2;
    let best = k;
    for (let i = k + 1; i < n; i++) if (weight(rows[i]) > weight(rows[best])) best = i;
    const pivot = rows[best];
    rows[best] = rows[k];
    rows[k] = new Float64Array(pivot.length);
    subtract(rows[k], pivot, -pivot[2 * k] / weight(pivot), pivot[2 * k + 1] / weight(pivot), k);
    for (let i = k + 1; i < n; i++)
      subtract(rows[i], rows[k], rows[i][2 * k], rows[i][2 * k + 1], k);
  }
  for (let k = n - 1; k > 0; k--) {
    for (let i = 0; i < k; i++) subtract(rows[i], rows[k], rows[i][2 * k], rows[i][2 * k + 1], n);
  }
  return rightHandSides.map((b, j) => b.map((_, i) => rows[i >> 1][2 * (n + j) + (i % 2)]));
}

/** Solves apply(x) = b by minimal residuals over the whole Krylov space, in the GCR form of GMRES. */
export function gmres(apply, b, tolerance = 1e-6, maxSteps = 1000) {
  const norm = (v) => Math.sqrt(innerProduct(v, v)[0]);
  const x = new Float64Array(b.length);
  const residual = b.slice();
  const steps = [];
  while (!(norm(residual) <= tolerance * norm(b))) {
    if (steps.length === maxSteps) throw new Error(`GMRES did not converge in ${maxSteps} steps.`);
    const direction = residual.slice();
    const image = apply(direction);
    for (const earlier of steps) {
      const [re, im] = innerProduct(earlier.image, image).map((v) => v / earlier.energy);
      subtract(image, earlier.image, re, im);
      subtract(direction, earlier.direction, re, im);
    }
    const energy = norm(image) ** 2;
    const [re, im] = innerProduct(image, residual).map((v) => v / energy);
    subtract(residual, image, re, im);
    subtract(x, direction, -re, -im);
    steps.push({ direction, image, energy });
  }
  return x;
}
