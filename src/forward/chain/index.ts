// The physics of one frequency, from which simulation and every inversion are made:
//
//   a material's maps → law → η and density → potential → engine → wall → detector → data
//
// Antennas that are points take a sum of such chains. Maps are [map, y, x], and data [source, receiver, re/im]. inverse/misfit adds a link at each end.
import type { Complex } from '../../numerics/complex.js';
import { added, compose, type Tangent } from '../../numerics/links.js';
import { Engine, type Solution } from '../engines/index.js';
import type { HelmholtzGrid } from '../multifrontal/grid.js';
import type { UnitRig } from '../rig.js';
import { LineDetector } from '../sinogram.js';
import { densityAt } from './density.js';
import { type Law, lawLink } from './law.js';
import { potentialAt } from './potential.js';
import { inSection, lawInSection, summed } from './sections.js';
import { WallLink } from './wall.js';

/** For line sources or plane waves. */
class PlaneChain {
  readonly engine: Engine;
  private readonly wall?: WallLink;
  private readonly detector?: LineDetector;

  constructor(grid: HelmholtzGrid, rig: UnitRig) {
    this.wall = rig.wall && new WallLink(rig, grid.size);
    this.engine = new Engine(grid, this.wall?.open ?? rig);
    this.detector = rig.detector && new LineDetector(rig.detector);
  }

  at(law: Law, maps: Float64Array): Solution {
    const { detector, engine } = this;
    const { scheme, grid } = engine.operator;
    const through = (weights: Complex[], at: (values: Float64Array) => Tangent): Tangent => {
      const material = lawLink(weights, grid.size ** 2);
      const potential = at(material.apply(maps));
      return { ...compose(material, potential), value: potential.value };
    };
    const ofEta = through(law.eta, (eta) => potentialAt(scheme, eta));
    const toPotential = law.density
      ? added(
          ofEta,
          through(law.density, (excess) => densityAt(scheme, grid.size, excess)),
        )
      : ofEta;
    const open = engine.at(toPotential.value);
    const solution = this.wall?.around(open) ?? open;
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
      derivative() {
        const link = compose(toPotential, solution.derivative());
        return detector ? compose(link, detector) : link;
      },
    };
  }
}

export class Chain {
  private readonly planes: PlaneChain[];

  constructor(
    grid: HelmholtzGrid,
    private readonly rig: UnitRig,
  ) {
    const rigs = rig.sections?.map((section) => inSection(rig, section)) ?? [rig];
    this.planes = rigs.map((plane) => new PlaneChain(grid, plane));
  }

  get engines(): Engine[] {
    return this.planes.map(({ engine }) => engine);
  }

  /** The chain at one medium. It lasts until anything else is solved in the grid's memory. */
  at(law: Law, maps: Float64Array): Solution {
    const { planes, rig } = this;
    if (!rig.sections) return planes[0].at(law, maps);
    return summed(
      rig.sections.map((section, i) => () => planes[i].at(lawInSection(law, rig, section), maps)),
      rig.sources.amplitudes.length,
    );
  }
}
