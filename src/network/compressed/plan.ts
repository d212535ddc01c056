// The steps of the two-sided butterfly, and their sizes.
import type { FactorShape } from '../../butterfly/kernels.js';

/** x ← T* x T, or for a residual step x ← x + gate · relu(T* x T), with a gate to each row of x. */
export interface LayerStep extends FactorShape {
  residual?: boolean;
}

export interface LayerPlan {
  angles: number;
  /**
   * For a kernel with K(−t) = K(t) and K(π − t) = conj K(t). Mirror-image angles are summed first, so
   * K has half as many rows, and each step is Tᵀ x T on the upper triangle of a symmetric matrix.
   */
  folded: boolean;
  /** The last has one block and one output, and so leaves the diagonal. */
  steps: LayerStep[];
}

export const nodesOf = (step: LayerStep): number => step.parents * step.children;
export const inputSide = (step: LayerStep): number => step.blocks * step.inputs;
export const outputSide = (step: LayerStep): number => step.blocks * step.outputs;
export const outputRows = (step: LayerStep): number => nodesOf(step) * outputSide(step);
export const radiusCount = ({ steps }: LayerPlan): number => nodesOf(steps[steps.length - 1]);
