// The physics of one frequency, from which simulation and every inversion are made:
//
//   a material's maps → law → η → potential → engine → detector → data
//
// Maps are [map, y, x], and data [source, receiver, re/im]. inverse/misfit adds a link at each end.
import { compose } from '../../numerics/links.js';
import { Engine, type Solution } from '../engines/index.js';
import type { HelmholtzGrid } from '../multifrontal/grid.js';
import type { UnitRig } from '../rig.js';
import { LineDetector } from '../sinogram.js';
import { type Law, lawLink } from './law.js';
import { potentialAt } from './potential.js';

export class Chain {
  readonly engine: Engine;
  private readonly detector?: LineDetector;

  constructor(grid: HelmholtzGrid, rig: UnitRig) {
    this.engine = new Engine(grid, rig);
    this.detector = rig.detector && new LineDetector(rig.detector);
  }

  /** The chain at one medium. It lasts until anything else is solved in the grid's memory. */
  at(law: Law, maps: Float64Array): Solution {
    const { detector, engine } = this;
    const { scheme, grid } = engine.operator;
    const material = lawLink(law, grid.size ** 2);
    const potential = potentialAt(scheme, material.apply(maps));
    const toPotential = compose(material, potential);
    const solution = engine.at(potential.value);
    const detect = (data: Float32Array, first = 0): Float32Array =>
      detector?.apply(data, first) ?? data;
    return {
      data: (ranges) => detect(solution.data(ranges)),
      gradient: (range, respond) =>
        toPotential.adjoint(
          solution.gradient(range, (data) => {
            const response = respond(detect(data, range[0]));
            return detector?.adjoint(response, range[0]) ?? response;
          }),
        ),
      fields: solution.fields,
      derivative(store) {
        const link = compose(toPotential, solution.derivative(store));
        return detector ? compose(link, detector) : link;
      },
    };
  }
}
