// An oracle that shares nothing with the library's solver: the Lippmann-Schwinger equation
// u − ω² G ∗ (ηu) = u_in in float64, on the nodes where η is not zero. G is the Green's function,
// cut off beyond the domain's diagonal and band-limited to the grid. Complex arrays are [n, re/im].
import { defaultFrequencies } from '../../src/core/geometry.js';
import { besselJ, hankel } from '../../src/numerics/bessel.js';
import { gmres, innerProduct, solveDense } from './linear-systems.js';

const CUT_OFF = 1.5;

/** The Fourier transform of the cut-off Green's function, as a function of |wavenumber|. */
function greenSpectrum(omega) {
  const { j, y } = hankel(1, omega * CUT_OFF);
  const at = (s) => {
    // The singularity at s = ω is removable.
    if (Math.abs(s - omega) < 1e-6) return at(omega + 2e-6);
    const [j0, j1] = besselJ(1, s * CUT_OFF);
    const [a, b] = [s * j1, omega * j0].map((value) => (value * Math.PI * CUT_OFF) / 2);
    return [1 - a * y[0] + b * y[1], a * j[0] - b * j[1]].map((v) => v / (s * s - omega * omega));
  };
  return at;
}

/** Quadrature weights of ω²G, [|Δy|, |Δx|, re/im]. */
function greenWeights(omega, size) {
  const half = Math.ceil(1.5 * size);
  const step = (Math.PI * (size - 1)) / half;
  const spectrum = greenSpectrum(omega);
  let values = new Float64Array(2 * (half + 1) ** 2);
  for (let p = 0; p <= half; p++) {
    for (let q = 0; q <= p; q++) {
      const value = spectrum(step * Math.hypot(p, q));
      values.set(value, 2 * (p * (half + 1) + q));
      values.set(value, 2 * (q * (half + 1) + p));
    }
  }
  // A cosine transform of the first axis, which also moves it last; twice.
  for (const width of [half + 1, size]) {
    const next = new Float64Array(2 * width * size);
    for (let p = 0; p <= half; p++) {
      for (let d = 0; d < size; d++) {
        const weight = (omega * (p % half ? 1 : 0.5) * Math.cos((Math.PI * p * d) / half)) / half;
        for (let q = 0; q < width; q++) {
          next[2 * (q * size + d)] += weight * values[2 * (p * width + q)];
          next[2 * (q * size + d) + 1] += weight * values[2 * (p * width + q) + 1];
        }
      }
    }
    values = next;
  }
  return values;
}

function multiply(a, b) {
  const product = new Float64Array(a.length);
  for (let i = 0; i < a.length; i += 2) {
    product[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
    product[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
  }
  return product;
}

/** Radix-2 transform of the columns of an n × n array, returned transposed. Overwrites `values`. */
function transformColumns(values, n, sign) {
  for (let span = n / 2; span >= 1; span /= 2) {
    for (let row = 0; row < n; row++) {
      if (row & span) continue;
      const phase = (sign * Math.PI * (row % span)) / span;
      const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
      for (let a = 2 * n * row, b = a + 2 * n * span, end = a + 2 * n; a < end; a += 2, b += 2) {
        const re = values[a] - values[b];
        const im = values[a + 1] - values[b + 1];
        values[a] += values[b];
        values[a + 1] += values[b + 1];
        values[b] = re * cos - im * sin;
        values[b + 1] = re * sin + im * cos;
      }
    }
  }
  const transposed = new Float64Array(values.length);
  for (let row = 0; row < n; row++) {
    let reversed = 0;
    for (let bit = 1; bit < n; bit *= 2) reversed = 2 * reversed + (row & bit ? 1 : 0);
    for (let column = 0; column < n; column++) {
      transposed[2 * (column * n + reversed)] = values[2 * (row * n + column)];
      transposed[2 * (column * n + reversed) + 1] = values[2 * (row * n + column) + 1];
    }
  }
  return transposed;
}

function solveIteratively({ size, nodes, contrast }, weights, incident) {
  const n = 2 ** Math.ceil(Math.log2(2 * size - 1));
  const transform = (values, sign) => transformColumns(transformColumns(values, n, sign), n, sign);
  const offset = (i) => Math.min(i, n - i, size - 1);
  const symbol = transform(
    Float64Array.from({ length: 2 * n * n }, (_, i) => {
      const [y, x] = [Math.floor(i / (2 * n)), (i >> 1) % n];
      return weights[2 * (offset(y) * size + offset(x)) + (i % 2)] / n ** 2;
    }),
    -1,
  );
  const places = nodes.flatMap(({ x, y }) => [2 * (y * n + x), 2 * (y * n + x) + 1]);
  const apply = (u) => {
    const padded = new Float64Array(2 * n * n);
    multiply(contrast, u).forEach((value, i) => (padded[places[i]] = value));
    const radiated = transform(multiply(symbol, transform(padded, -1)), 1);
    return u.map((value, i) => value - radiated[places[i]]);
  };
  return incident.map((wave) => gmres(apply, wave));
}

function solveDirectly({ size, nodes, contrast }, weights, incident) {
  const rows = nodes.map((to, i) => {
    const green = new Float64Array(2 * nodes.length);
    nodes.forEach((from, j) => {
      const at = 2 * (Math.abs(to.y - from.y) * size + Math.abs(to.x - from.x));
      green[2 * j] = -weights[at];
      green[2 * j + 1] = -weights[at + 1];
    });
    const row = multiply(green, contrast);
    row[2 * i] += 1;
    return row;
  });
  return solveDense(rows, incident);
}

/**
 * Far-field data as a ring measurement. With `sources`, a list of source numbers, `data` holds only
 * their rows: a large support costs an iterative solve for each source.
 */
export function integralEquationFarField(medium, options = {}) {
  const { size, eta, etaImag } = medium;
  const { frequencies = defaultFrequencies(size), angles = size } = options;
  const everyAngle = Array.from({ length: angles }, (_, j) => j);
  const { sources = everyAngle } = options;
  const nodes = Array.from(eta, (re, i) => ({
    x: i % size,
    y: Math.floor(i / size),
    value: [re, etaImag?.[i] ?? 0],
  })).filter(({ value }) => value[0] || value[1]);
  const support = { size, nodes, contrast: Float64Array.from(nodes.flatMap(({ value }) => value)) };
  const directIsCheaper = nodes.length ** 3 < 1e4 * size ** 2 * sources.length;
  const solve = directIsCheaper ? solveDirectly : solveIteratively;

  const data = frequencies.flatMap((frequency) => {
    const omega = 2 * Math.PI * frequency;
    const waves = everyAngle.map((j) => {
      const [kx, ky] = [Math.cos, Math.sin].map((f) => omega * f((2 * Math.PI * j) / angles));
      const wave = new Float64Array(2 * nodes.length);
      nodes.forEach(({ x, y }, i) => {
        const phase = kx * (x / (size - 1) - 0.5) + ky * (y / (size - 1) - 0.5);
        wave[2 * i] = Math.cos(phase);
        wave[2 * i + 1] = Math.sin(phase);
      });
      return wave;
    });
    const incident = sources.map((j) => waves[j]);
    return solve(support, greenWeights(omega, size), incident).flatMap((field) => {
      const induced = multiply(support.contrast, field);
      return waves.flatMap((wave) => innerProduct(wave, induced).map((v) => v / (size - 1) ** 2));
    });
  });
  return { frequencies, angles, radius: Infinity, data: Float32Array.from(data) };
}
