// Data of unknown scale tell an object's strength only through multiple scattering. That is too faint for a stage's
// steps, and a network would guess it from its training. So the stages find the shape, and the data its multiple.

/** Between the multiples that are tried. */
const SPACING = 0.1;
const MOST_FACTOR = 3;

/** The factor, of either sign, with the least squared misfit. For a weak object that misfit is a parabola. */
export async function bestFactor(squareAt: (factor: number) => Promise<number>): Promise<number> {
  const factors = [1, 1 - SPACING, 1 + SPACING];
  const squares: number[] = [];
  for (const factor of factors) squares.push(await squareAt(factor));
  const [middle, below, above] = squares;
  const bend = below - 2 * middle + above;
  if (bend > 0) {
    const vertex = 1 + (SPACING * (below - above)) / (2 * bend);
    factors.push(Math.max(-MOST_FACTOR, Math.min(MOST_FACTOR, vertex)));
    squares.push(await squareAt(factors[3]));
  }
  return factors[squares.indexOf(Math.min(...squares))];
}
