// The Kaiser–Bessel window that ties a sample to four cells of the spectrum along each axis.

const CELLS = 4;
/** Places between two cells, as in assembly/volume/records.ts. */
const STEPS = 256;

function besselI0(x: number): number {
  let sum = 1;
  for (let term = 1, k = 1; term > 1e-12 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

export interface Window {
  /** [2 · STEPS, cell]. The volume lies in the middle of its transform, so the sign changes from cell to cell. */
  weights: Float32Array;
  /** What undoes the window at a node that is `place` periods from the middle. */
  gainAt(place: number): number;
}

/** Its shape is the best for that `oversampling` (Beatty, Nishimura and Pauly, 2005). */
export function windowFor(oversampling: number): Window {
  const shape = Math.PI * Math.sqrt(((CELLS * (oversampling - 0.5)) / oversampling) ** 2 - 0.8);
  const peak = besselI0(shape);
  const weights = new Float32Array(2 * STEPS * CELLS).map((_, i) => {
    const [step, cell] = [Math.floor(i / CELLS), i % CELLS];
    const distance = cell - 1 - (step % STEPS) / STEPS;
    const sign = (-1) ** (cell + Math.floor(step / STEPS));
    return (sign * besselI0(shape * Math.sqrt(1 - ((2 * distance) / CELLS) ** 2))) / peak;
  });
  function gainAt(place: number): number {
    const root = Math.sqrt(shape ** 2 - (Math.PI * CELLS * place) ** 2);
    return (peak * root) / (CELLS * Math.sinh(root));
  }
  return { weights, gainAt };
}
