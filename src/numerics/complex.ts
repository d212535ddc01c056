// Single complex numbers, for set-up work. Hot loops spell their products out.

export type Complex = [re: number, im: number];

export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const scaled = ([re, im]: Complex, factor: number): Complex => [factor * re, factor * im];
export const minus = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];

export function plus(...terms: Complex[]): Complex {
  return terms.reduce(([a, b], [c, d]) => [a + c, b + d]);
}

export function over(z: Complex, [re, im]: Complex): Complex {
  return scaled(times(z, [re, -im]), 1 / (re * re + im * im));
}

export function polar(magnitude: number, phase: number): Complex {
  return [magnitude * Math.cos(phase), magnitude * Math.sin(phase)];
}

/** exp(iz) */
export const wave = ([re, im]: Complex): Complex => polar(Math.exp(-im), re);

export function sine([re, im]: Complex): Complex {
  return [Math.sin(re) * Math.cosh(im), Math.cos(re) * Math.sinh(im)];
}

export function squareRoot([re, im]: Complex): Complex {
  return polar(Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2);
}
