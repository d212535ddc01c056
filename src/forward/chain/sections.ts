// The chain for antennas that are points: a sum of plane ones. See ../spreading.ts.
import { type Complex, over, squareRoot, times } from '../../numerics/complex.js';
import { addScaled, type Vector } from '../../numerics/vectors.js';
import type { Solution } from '../engines/index.js';
import type { UnitRig } from '../rig.js';
import { inPlane, type Section } from '../spreading.js';
import { tilted } from '../wall/reflection.js';
import type { WaveSet } from '../waves.js';
import type { Law } from './law.js';

const wavenumber = ({ omega, decay }: UnitRig): Complex => [omega, omega * decay];

/** The section's wavenumber over the rig's. */
const ratioOf = (rig: UnitRig, { axial }: Section): Complex =>
  over(inPlane(wavenumber(rig), axial), wavenumber(rig));

/** Its data are the section's share. Sources and receivers take half of the factor each, so that twins stay twins. */
export function inSection(rig: UnitRig, section: Section): UnitRig {
  const [re, im] = inPlane(wavenumber(rig), section.axial);
  const factor = times(squareRoot(section.weight), ratioOf(rig, section));
  const weighted = (waves: WaveSet): WaveSet => ({
    ...waves,
    amplitudes: waves.amplitudes.map((amplitude) => times(amplitude, factor)),
  });
  const sources = weighted(rig.sources);
  return {
    ...rig,
    omega: re,
    decay: im / re,
    sources,
    receivers: rig.receivers === rig.sources ? sources : weighted(rig.receivers),
    wall: rig.wall && tilted(rig.wall, section.axial),
    sections: undefined,
  };
}

/** k²η is the same in every section. */
export function lawInSection(law: Law, rig: UnitRig, section: Section): Law {
  const ratio = ratioOf(rig, section);
  return { ...law, eta: law.eta.map((weight) => over(weight, times(ratio, ratio))) };
}

function sumOf<V extends Vector>([sum, ...others]: V[]): V {
  for (const other of others) addScaled(sum, 1, other);
  return sum;
}

/** The parts share one grid's memory, so each is made afresh whenever its turn comes. */
export function summed(parts: (() => Solution)[], sources: number): Solution {
  return {
    data: (ranges) => sumOf(parts.map((part) => part().data(ranges))),
    gradient(range, respond) {
      const [first, ...others] = parts;
      const rest = sumOf(others.map((part) => part().data([range])));
      const row = rest.length / sources;
      let response: Float32Array;
      const gradient = first().gradient(
        range,
        (data) => (response = respond(sumOf([data, rest.subarray(row * range[0])]))),
      );
      return sumOf([gradient, ...others.map((part) => part().gradient(range, () => response))]);
    },
    derivative() {
      const links = parts.map((part) => part().derivative());
      return {
        apply: (change) => sumOf(links.map((link) => link.apply(change))),
        adjoint: (data) => sumOf(links.map((link) => link.adjoint(data))),
      };
    },
    fields: (incident) => parts[0]().fields(incident),
  };
}
