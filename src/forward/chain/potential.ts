// From η to the potential q that the engines take, both [y, x, re/im]. The medium enters the operator on its
// diagonal alone, as coupling · q, where q = η / (1 + linear·η + quadratic·η²) keeps the wavelength right inside it.
import { multiplyEach } from '../../numerics/complex-vectors.js';
import type { Tangent } from '../../numerics/links.js';
import type { Scheme } from '../stencil.js';

/** q, or with `derivative` dq/dη. */
function rationalMap(
  { linear, quadratic }: Scheme,
  eta: Float64Array,
  derivative: boolean,
): Float64Array {
  const [[linearRe, linearIm], [quadraticRe, quadraticIm]] = [linear, quadratic];
  const mapped = new Float64Array(eta.length);
  for (let i = 0; i < eta.length; i += 2) {
    let re = eta[i];
    let im = eta[i + 1];
    if (re === 0 && im === 0 && !derivative) continue;
    const squareRe = re * re - im * im;
    const squareIm = 2 * re * im;
    const lastRe = quadraticRe * squareRe - quadraticIm * squareIm;
    const lastIm = quadraticRe * squareIm + quadraticIm * squareRe;
    let belowRe = 1 + linearRe * re - linearIm * im + lastRe;
    let belowIm = linearRe * im + linearIm * re + lastIm;
    if (derivative) {
      // (1 − quadratic·η²) over the square of the denominator.
      re = 1 - lastRe;
      im = -lastIm;
      const squaredRe = belowRe * belowRe - belowIm * belowIm;
      belowIm *= 2 * belowRe;
      belowRe = squaredRe;
    }
    const factor = 1 / (belowRe * belowRe + belowIm * belowIm);
    mapped[i] = (re * belowRe + im * belowIm) * factor;
    mapped[i + 1] = (im * belowRe - re * belowIm) * factor;
  }
  return mapped;
}

export function potentialAt(scheme: Scheme, eta: Float64Array): Tangent {
  let known: Float64Array | undefined;
  const slope = (): Float64Array => (known ??= rationalMap(scheme, eta, true));
  return {
    value: rationalMap(scheme, eta, false),
    apply: (change) => multiplyEach(new Float64Array(eta.length), change, slope()),
    adjoint: (values) => multiplyEach(new Float64Array(eta.length), values, slope(), -1),
  };
}
