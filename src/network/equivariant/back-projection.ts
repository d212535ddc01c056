// The back-projection stage. src/network/equivariant/back-projection-kernel.ts gives its formula and shapes.
import { type Entry, tabulate } from '../../core/arrays.js';
import { canFuse, runFused } from '../ops/fused.js';
import * as tf from '../tf.js';
import { type BackProjectionShape, createBackProjectionKernel } from './back-projection-kernel.js';

type Complex = [re: tf.Tensor, im: tf.Tensor];

function complexProduct(
  multiply: (x: tf.Tensor, y: tf.Tensor) => tf.Tensor,
  [a, b]: Complex,
  [c, d]: Complex,
): Complex {
  return [tf.sub(multiply(a, c), multiply(b, d)), tf.add(multiply(a, d), multiply(b, c))];
}

function table(rows: number, columns: number, entry: Entry): tf.Tensor {
  return tf.tensor2d(tabulate(rows, columns, entry), [rows, columns]);
}

function phases(rows: number, columns: number, turns: (i: number, j: number) => number): Complex {
  return [Math.cos, Math.sin].map((f) =>
    table(rows, columns, (i, j) => f(2 * Math.PI * turns(i, j))),
  ) as Complex;
}

const each = (z: Complex, f: (part: tf.Tensor) => tf.Tensor): Complex => [f(z[0]), f(z[1])];

// tfjs cannot differentiate an unstack into one piece.
const terms = (x: tf.Tensor): tf.Tensor[] =>
  x.shape[0] > 1 ? tf.unstack(x) : [tf.squeeze(x, [0])];

/** One frequency from stock ops: data [batch, source, receiver] → α [polarAngles, batch · radii]. */
function projectWithStockOps(
  shape: BackProjectionShape,
  data: Complex,
  a: tf.Tensor,
  b: tf.Tensor,
): Complex {
  const { angles: n, polarAngles, weight } = shape;
  const [batch, modes] = [data[0].shape[0], a.shape[1]!];
  const [lowest, sums] = [-Math.floor(modes / 2), 2 * modes - 1];

  const weights = table(n, n, (s, r) => weight[(r - s + n) % n] / n ** 2);
  const analysis = phases(n, modes, (j, m) => (-j * (m + lowest)) / n);
  const analyseLastAxis = (z: Complex): Complex =>
    each(
      complexProduct(
        tf.matMul,
        each(z, (part) => tf.reshape(part, [-1, n])),
        analysis,
      ),
      (part) => tf.transpose(tf.reshape(part, [batch, -1, modes]), [0, 2, 1]),
    );
  const spectrum = analyseLastAxis(analyseLastAxis(each(data, (part) => tf.mul(part, weights))));

  // Regroup the pairs (p, q) by k = p + q, so that the sum over p is a product batched over k.
  const q = (k: number, p: number): number => Math.max(0, Math.min(k - p, modes - 1));
  const indices = (entry: typeof q): tf.Tensor =>
    tf.cast(tf.reshape(table(sums, modes, entry), [-1]), 'int32');
  const exists = table(sums, modes, (k, p) => +(q(k, p) === k - p));
  const pairs = indices((k, p) => p * modes + q(k, p));
  const skewed = each(spectrum, (part) => {
    const picked = tf.reshape(tf.gather(tf.reshape(part, [batch, -1]), pairs, 1), [
      batch,
      sums,
      modes,
    ]);
    return tf.transpose(tf.mul(picked, exists), [1, 0, 2]);
  });
  const rights = terms(b);
  const kernels = terms(a).map((left, term) => {
    const right = each(tf.unstack(rights[term], 1) as Complex, (part) =>
      tf.reshape(tf.gather(part, indices(q)), [sums, modes, -1]),
    );
    return complexProduct(tf.mul, tf.unstack(left, 1) as Complex, right);
  });
  const kernel = kernels.reduce((sum, next) => [tf.add(sum[0], next[0]), tf.add(sum[1], next[1])]);
  const polarModes = each(complexProduct(tf.matMul, skewed, kernel), (part) =>
    tf.reshape(part, [sums, -1]),
  );
  const synthesis = phases(polarAngles, sums, (j, k) => (j * (k + 2 * lowest)) / polarAngles);
  return complexProduct(tf.matMul, synthesis, polarModes);
}

/** `factors` holds a, then b, of each frequency. */
export async function createBackProjection(
  shape: BackProjectionShape,
): Promise<(data: tf.Tensor, factors: tf.Tensor[]) => tf.Tensor> {
  const kernel = await createBackProjectionKernel(shape);
  const { polarAngles, radii, modeCounts, parts } = shape;
  return (data, factors) => {
    const [batch] = data.shape;
    if (canFuse()) {
      return runFused(
        kernel,
        [data, ...factors],
        [batch, polarAngles, radii, parts * modeCounts.length],
        1,
      );
    }
    const planes = tf.unstack(data, 1);
    const channels = modeCounts.flatMap((_, f) =>
      projectWithStockOps(
        shape,
        [planes[2 * f], planes[2 * f + 1]],
        factors[2 * f],
        factors[2 * f + 1],
      ).slice(0, parts),
    );
    return tf.transpose(
      tf.reshape(tf.stack(channels), [-1, polarAngles, batch, radii]),
      [2, 1, 3, 0],
    );
  };
}

/** |sin(r − s)|, the Jacobian of filtered back-propagation. The constant corrects the quadrature at its kinks. */
export function angularWeight(angles: number): Float32Array {
  return Float32Array.from(
    { length: angles },
    (_, j) => Math.abs(Math.sin((2 * Math.PI * j) / angles)) + Math.PI / (3 * angles),
  );
}

/**
 * For the paper's presets: about |sin((r − s) / 2)|, in proportion to the wavenumber that a pair measures.
 * Unweighted, the forward peak swamps the weak echoes that hold fine detail, and they are barely learnt.
 * Without a `gain`, as in models of format 1, the data are left as they are.
 */
export function presetWeight(angles: number, gain?: number): Float32Array {
  return new Float32Array(angles).map((_, j) =>
    gain ? gain * (0.05 + Math.abs(Math.sin((Math.PI * j) / angles))) : 1,
  );
}
