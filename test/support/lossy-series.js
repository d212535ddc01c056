// A disc in a lossy background, from its Bessel series. The functions of complex argument come from
// integrals, and share nothing with the solver's series and tables.
import { minus, over, plus, scaled, squareRoot, times, wave } from '../../src/numerics/complex.js';

/** Simpson's rule. */
function integrate(integrand, end, steps) {
  const sum = [0, 0];
  for (let i = 0; i <= steps; i++) {
    const [weight, [re, im]] = [i % steps === 0 ? 1 : i % 2 ? 4 : 2, integrand((end * i) / steps)];
    sum[0] += weight * re;
    sum[1] += weight * im;
  }
  return scaled(sum, end / (3 * steps));
}

const besselJ = (m, z) =>
  scaled(
    integrate((t) => wave(minus(scaled(z, Math.sin(t)), [m * t, 0])), 2 * Math.PI, 400),
    1 / (2 * Math.PI),
  );

/** H_m⁽¹⁾(z) for m = 0 … top, from K_m(−iz) = ∫ exp(iz cosh t) cosh mt dt, which needs Im z > 0. */
export function hankels(top, z) {
  const end = Math.acosh(1 + 30 / z[1]);
  const k = (m) =>
    integrate((t) => scaled(wave(scaled(z, Math.cosh(t))), Math.cosh(m * t)), end, 8000);
  const values = [times([0, -2 / Math.PI], k(0)), scaled(k(1), -2 / Math.PI)];
  for (let m = 1; m < top; m++)
    values.push(minus(over(scaled(values[m], 2 * m), z), values[m - 1]));
  return values;
}

/** Data [source, receiver, re/im] at point receivers, for the complex wavenumber `k`. */
export function lossyDiscSeries({ centre, radius, eta, etaImag = 0 }, { sources, receivers }, k) {
  const top = Math.ceil(Math.hypot(...k) * radius) + 12;
  const outer = scaled(k, radius);
  const inner = times(outer, squareRoot([1 + eta, etaImag]));
  const h = hankels(top + 1, outer);
  const reflection = Array.from({ length: top + 1 }, (_, m) => {
    const slope = over(times(inner, besselJ(m + 1, inner)), besselJ(m, inner));
    const mismatch = (value, next) => minus(times(outer, next), times(slope, value));
    return scaled(
      over(mismatch(besselJ(m, outer), besselJ(m + 1, outer)), mismatch(h[m], h[m + 1])),
      -1,
    );
  });
  const fromPoint =
    (factor) =>
    ([x, y]) => ({
      angle: Math.atan2(y - centre[1], x - centre[0]),
      modes: hankels(top, scaled(k, Math.hypot(x - centre[0], y - centre[1]))).map((value) =>
        times(factor, value),
      ),
    });
  const fromPlane = (angle) => {
    const phase = scaled(k, centre[0] * Math.cos(angle) + centre[1] * Math.sin(angle));
    return { angle, modes: reflection.map((_, m) => wave(plus(phase, [(m * Math.PI) / 2, 0]))) };
  };
  const ins = sources.positions?.map(fromPoint([0, 1 / 4])) ?? sources.angles.map(fromPlane);
  const outs = receivers.positions.map(fromPoint([1, 0]));
  const datum = (from, to) =>
    plus(
      ...reflection.map((value, m) =>
        scaled(
          times(value, times(from.modes[m], to.modes[m])),
          m ? 2 * Math.cos(m * (to.angle - from.angle)) : 1,
        ),
      ),
    );
  return Float32Array.from(ins.flatMap((from) => outs.flatMap((to) => datum(from, to))));
}
