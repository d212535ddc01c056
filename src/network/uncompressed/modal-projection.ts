// The default back-projection on our kernels. src/layers/uncompressed.ts states it in stock ops.
import { createBackProjection } from '../equivariant/back-projection.js';
import type { Projection } from '../equivariant/projection.js';
import type { Problem } from '../types.js';
import { modalDesign, type ModalSettings } from './modal-design.js';

export function modalProjection(problem: Problem, settings: ModalSettings): Projection {
  const design = modalDesign(problem, settings);
  const { grid, parameters } = design;
  return {
    ...design,
    async build() {
      const project = await createBackProjection({
        angles: problem.angles,
        polarAngles: grid.angles,
        radii: grid.radii,
        modeCounts: settings.modeCounts,
        terms: 1,
        parts: 2,
        weight: design.weighting,
      });
      return (data, weights) =>
        project(
          data,
          parameters.map(({ name }) => weights[name]),
        );
    },
  };
}
