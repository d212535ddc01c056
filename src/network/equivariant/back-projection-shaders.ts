// The back-projection layer on WebGL, for all frequencies at once. back-projection-kernel.ts gives its
// formula and shapes. A texel holds one complex number, and every frequency has room for the most modes.
import {
  drawTensor,
  drawTexels,
  joinedOffsets,
  type Texels,
  toTexels,
  viewOf,
} from '../gpu/draw.js';
import { gpuTable, type ShaderOp } from '../gpu/op.js';
import type { BackProjectionShape } from './back-projection-kernel.js';

/** [j] of (exp(2πij / n), `third`[j]). A GPU's own sine is too coarse. */
const rootTable = (n: number, third: (j: number) => number = () => 0) =>
  gpuTable(() =>
    Array.from({ length: n }, (_, j) => {
      const angle = (2 * Math.PI * j) / n;
      return [Math.cos(angle), Math.sin(angle), third(j), 0];
    }).flat(),
  );

/** `side` is 0 for a and 1 for b. An offset is held in two floats, since one is exact only to 2^24. */
const FACTOR_FUNCTIONS = `
  int factorStart(int f, int side) {
    ivec4 band = ivec4(bands(2 * f + side));
    return (band.y << 12) + band.z;
  }
  vec2 factorAt(int start, int row, int radius) {
    int at = start + 2 * row * radii + radius;
    return vec2(scalar(factors, at), scalar(factors, at + radii));
  }`;

export function createBackProjectionShaders(shape: BackProjectionShape): ShaderOp {
  const { angles: n, polarAngles, radii, modeCounts, terms, parts, weight } = shape;
  const [frequencies, most] = [modeCounts.length, Math.max(...modeCounts)];
  const sums = 2 * most - 1;
  const sizes = { n, polarAngles, radii, terms, parts, frequencies, most, sums };
  const dataRoots = rootTable(n, (j) => weight[j] / n ** 2);
  const polarRoots = rootTable(polarAngles);
  const factorModes = modeCounts.flatMap((modes) => [modes, modes]);
  const bands = gpuTable(() => {
    const offsets = joinedOffsets(factorModes.map((modes) => 2 * terms * modes * radii));
    return factorModes.flatMap((modes, i) => [modes, offsets[i] >> 12, offsets[i] & 4095, 0]);
  });
  const modesOfBand = 'int modes = int(bands(2 * f).x), lowest = -(modes / 2);';

  /** [batch, frequency, p, q] */
  function analyse(data: Texels, batch: number): Texels {
    const bySource = drawTexels({
      over: { b: batch, f: frequencies, source: n, q: most },
      inputs: { data, roots: dataRoots(), bands: bands() },
      sizes,
      code: `${modesOfBand}
        if (q >= modes) return vec4(0);
        int at = (2 * (b * frequencies + f) * n + source) * n;
        vec2 sum = vec2(0);
        for (int r = 0; r < n; r++) {
          vec2 value = vec2(scalar(data, at + r), scalar(data, at + n * n + r));
          sum += roots((r - source + n) % n).z * times(conjugate(roots(r * (q + lowest + n) % n).xy), value);
        }
        return vec4(sum, 0, 0);`,
    });
    return drawTexels({
      over: { b: batch, f: frequencies, p: most, q: most },
      inputs: { bySource, roots: dataRoots(), bands: bands() },
      sizes,
      code: `${modesOfBand}
        if (max(p, q) >= modes) return vec4(0);
        vec4 sum = vec4(0);
        for (int s = 0; s < n; s++)
          sum += times(conjugate(roots(s * (p + lowest + n) % n).xy), bySource(((b * frequencies + f) * n + s) * most + q));
        return sum;`,
    });
  }

  function project(spectrum: Texels, factors: Texels, batch: number) {
    const polarModes = drawTexels({
      over: { b: batch, f: frequencies, k: sums, radius: radii },
      inputs: { spectrum, factors, bands: bands() },
      sizes,
      functions: FACTOR_FUNCTIONS,
      code: `${modesOfBand}
        int left = factorStart(f, 0), right = factorStart(f, 1);
        vec4 sum = vec4(0);
        for (int p = max(0, k - modes + 1); p <= min(k, modes - 1); p++) {
          vec2 kernel = vec2(0);
          for (int row = 0; row < terms * modes; row += modes)
            kernel += times(factorAt(left, row + p, radius), factorAt(right, row + k - p, radius));
          sum += times(kernel, spectrum(((b * frequencies + f) * most + p) * most + k - p));
        }
        return sum;`,
    });
    return drawTensor(
      {
        over: { b: batch, angle: polarAngles, radius: radii, f: frequencies, part: parts },
        inputs: { polarModes, roots: polarRoots(), bands: bands() },
        sizes,
        code: `${modesOfBand}
          vec4 sum = vec4(0);
          for (int k = 0; k < 2 * modes - 1; k++) {
            vec2 root = roots(angle * (k + 2 * lowest + polarAngles) % polarAngles).xy;
            sum += times(root, polarModes(((b * frequencies + f) * sums + k) * radii + radius));
          }
          return sum[part];`,
      },
      [batch, polarAngles, radii, frequencies * parts],
    );
  }

  function factorGradients(gradient: Texels, spectrum: Texels, factors: Texels, batch: number) {
    const byMode = drawTexels({
      over: { b: batch, f: frequencies, k: sums, radius: radii },
      inputs: { gradient, roots: polarRoots(), bands: bands() },
      sizes,
      code: `${modesOfBand}
        if (k >= 2 * modes - 1) return vec4(0);
        vec2 sum = vec2(0);
        for (int angle = 0; angle < polarAngles; angle++) {
          int at = (((b * polarAngles + angle) * radii + radius) * frequencies + f) * parts;
          vec2 value = vec2(scalar(gradient, at), parts == 2 ? scalar(gradient, at + 1) : 0.0);
          sum += times(conjugate(roots(angle * (k + 2 * lowest + polarAngles) % polarAngles).xy), value);
        }
        return vec4(sum, 0, 0);`,
    });
    const room = 2 * terms * most * radii;
    const flat = drawTensor(
      {
        over: { f: frequencies, side: 2, row: terms * most, part: 2, radius: radii },
        inputs: { byMode, spectrum, factors, bands: bands() },
        sizes: { ...sizes, batch },
        functions: FACTOR_FUNCTIONS,
        code: `${modesOfBand}
          if (row >= terms * modes) return 0.0;
          int own = row % modes, opposite = factorStart(f, 1 - side);
          vec2 sum = vec2(0);
          for (int other = 0; other < modes; other++) {
            int pair = side == 0 ? own * most + other : other * most + own;
            vec2 overBatch = vec2(0);
            for (int plane = f; plane < batch * frequencies; plane += frequencies)
              overBatch += times(
                conjugate(spectrum(plane * most * most + pair).xy),
                byMode((plane * sums + own + other) * radii + radius).xy);
            sum += times(conjugate(factorAt(opposite, row - own + other, radius)), overBatch);
          }
          return sum[part];`,
      },
      [2 * frequencies * room],
    );
    return factorModes.map((modes, i) => viewOf(flat, i * room, [terms, modes, 2, radii]));
  }

  return ([data, ...tensors]) => {
    const [batch] = data.shape;
    const [spectrum, factors] = [analyse(toTexels(data), batch), toTexels(...tensors)];
    return {
      output: project(spectrum, factors, batch),
      kept: [spectrum, factors],
      backward: (gradient, kept) => [
        undefined,
        ...factorGradients(gradient, kept[0], kept[1], batch),
      ],
    };
  };
}
