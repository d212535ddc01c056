// A float64 Fourier transform of any length, for set-up and conversion work outside the hot loops.

const rootTables = new Map<number, Float64Array>();

/** exp(sign · 2πi k / n), [k, re/im]. The table is shared, so leave it as it is. */
export function rootsOfUnity(n: number, sign: 1 | -1): Float64Array {
  let roots = rootTables.get(sign * n);
  if (!roots) {
    roots = Float64Array.from({ length: 2 * n }, (_, i) =>
      (i % 2 ? Math.sin : Math.cos)((sign * 2 * Math.PI * (i >> 1)) / n),
    );
    rootTables.set(sign * n, roots);
  }
  return roots;
}

/** A pass of radix 2, whose two results share one product. */
function butterflies(from: Float64Array, to: Float64Array, roots: Float64Array, stride: number) {
  const half = from.length / 2;
  for (let start = 0; start < half; start += 2 * stride) {
    const cosine = roots[start];
    const sine = roots[start + 1];
    for (let at = start, a = 2 * start; at < start + 2 * stride; at += 2, a += 2) {
      const b = a + 2 * stride;
      const re = from[b] * cosine - from[b + 1] * sine;
      const im = from[b] * sine + from[b + 1] * cosine;
      to[at] = from[a] + re;
      to[at + 1] = from[a + 1] + im;
      to[at + half] = from[a] - re;
      to[at + half + 1] = from[a + 1] - im;
    }
  }
}

/** out[k] = Σ_j values[j] exp(sign · 2πi jk / n), unscaled. Both are [n, re/im]. */
export function fft(values: ArrayLike<number>, sign: 1 | -1): Float64Array {
  const n = values.length / 2;
  const roots = rootsOfUnity(n, sign);
  let from = new Float64Array(values);
  let to = new Float64Array(2 * n);
  // Stockham passes: `from` holds n / done interleaved transforms of length `done`.
  for (let done = 1, radix = 2; done < n; done *= radix) {
    while ((n / done) % radix) radix++;
    const stride = n / (done * radix);
    if (radix === 2) butterflies(from, to, roots, stride);
    for (let k = 0; radix > 2 && k < done * radix; k++) {
      for (let offset = 0; offset < stride; offset++) {
        let re = 0;
        let im = 0;
        for (let q = 0; q < radix; q++) {
          const source = 2 * (((k % done) * radix + q) * stride + offset);
          const root = 2 * ((q * k * stride) % n);
          const sine = roots[root + 1];
          re += from[source] * roots[root] - from[source + 1] * sine;
          im += from[source] * sine + from[source + 1] * roots[root];
        }
        to[2 * (k * stride + offset)] = re;
        to[2 * (k * stride + offset) + 1] = im;
      }
    }
    [from, to] = [to, from];
  }
  return from;
}

/** The signed mode number that index k of a length-n transform stands for. */
export function signedMode(k: number, n: number): number {
  return 2 * k < n ? k : k - n;
}
