// Bessel functions of all integer orders up to a limit at once, which is how every caller needs them.
// One recurrence gives the lot, and keeps a special-function library out of browser bundles.

const EULER_GAMMA = 0.5772156649015329;

/** J₀(x), J₁(x), … to well past both `maxOrder` and x, by Miller's downward recurrence. x > 0. */
function millerSequence(maxOrder: number, x: number): Float64Array {
  const reach = Math.max(maxOrder, x);
  const top = 2 * Math.ceil((reach + 12 * Math.cbrt(reach) + 16) / 2);
  const j = new Float64Array(top + 2);
  j[top] = 1e-100;
  for (let m = top; m > 0; m--) {
    j[m - 1] = ((2 * m) / x) * j[m] - j[m + 1];
    if (Math.abs(j[m - 1]) > 1e100) for (let k = m - 1; k <= top; k++) j[k] *= 1e-200;
  }
  let sum = j[0];
  for (let m = 2; m <= top; m += 2) sum += 2 * j[m];
  for (let m = 0; m <= top; m++) j[m] /= sum;
  return j;
}

/** J₀(x) … J_maxOrder(x) for x ≥ 0. */
export function besselJ(maxOrder: number, x: number): Float64Array {
  if (x > 1e-30) return millerSequence(maxOrder, x).slice(0, maxOrder + 1);
  const atOrigin = new Float64Array(maxOrder + 1);
  atOrigin[0] = 1;
  return atOrigin;
}

/** H⁽¹⁾_m(x) = j[m] + i y[m] for m = 0 … maxOrder and x > 0. Where Y overflows it is −Infinity. */
export function hankel(maxOrder: number, x: number): { j: Float64Array; y: Float64Array } {
  const j = millerSequence(maxOrder, x);
  // Neumann's series for Y₀, and its derivative for Y₁.
  const logarithm = Math.log(x / 2) + EULER_GAMMA;
  let y0 = logarithm * j[0];
  let y1 = logarithm * j[1] - j[0] / x;
  for (let k = 1; 2 * k + 1 < j.length; k++) {
    const weight = (k % 2 ? -1 : 1) / k;
    y0 -= 2 * weight * j[2 * k];
    y1 += weight * (j[2 * k - 1] - j[2 * k + 1]);
  }
  const y = new Float64Array(maxOrder + 2);
  y[0] = (2 / Math.PI) * y0;
  y[1] = (2 / Math.PI) * y1;
  for (let m = 1; m < maxOrder; m++) {
    y[m + 1] = Number.isFinite(y[m]) ? ((2 * m) / x) * y[m] - y[m - 1] : -Infinity;
  }
  return { j: j.slice(0, maxOrder + 1), y: y.slice(0, maxOrder + 1) };
}
