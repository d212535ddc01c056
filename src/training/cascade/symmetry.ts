// Which of the grid's eight symmetries map a rig onto itself. Under those, a stage's inputs turn with the object.
import { ALL_SYMMETRIES, type Symmetry } from '../../core/symmetry.js';
import type { Rig } from '../../core/types.js';
import { pairsUsed } from '../../network/cascade/acquisition.js';

/** In sides of the domain, or radians. */
const TOLERANCE = 1e-3;

type Elements = Exclude<Rig['sources' | 'receivers'], { kind: 'sinogram' }>;

/** For each element, the one on which it lands, or −1. */
function landings(elements: Elements, { domain }: Rig, { flip, quarterTurns }: Symmetry): number[] {
  const { side = 1, centre = [0, 0] } = domain ?? {};
  const points =
    'angles' in elements
      ? elements.angles.map((angle) => [Math.cos(angle), Math.sin(angle)])
      : elements.positions.map((point) =>
          point.map((length, axis) => (length - centre[axis]) / side),
        );
  return points.map(([x, y]) => {
    if (flip) y = -y;
    for (let turn = 0; turn < quarterTurns; turn++) [x, y] = [-y, x];
    return points.findIndex((other) => Math.hypot(other[0] - x, other[1] - y) < TOLERANCE);
  });
}

export function symmetriesOf(rig: Rig, missing?: number[]): Symmetry[] {
  const used = pairsUsed(rig, missing);
  return ALL_SYMMETRIES.filter((symmetry, index) => {
    const sources = landings(rig.sources, rig, symmetry);
    // A wall stands about the origin, and moves unless that does not.
    const movesWall =
      rig.wall && landings({ kind: 'point', positions: [[0, 0]] }, rig, symmetry)[0] < 0;
    if (index === 0 || sources.includes(-1) || movesWall) return index === 0;
    if (rig.receivers.kind === 'sinogram') return used.every(Boolean);
    const receivers = landings(rig.receivers, rig, symmetry);
    const count = receivers.length;
    const landing = (pair: number): number =>
      sources[Math.floor(pair / count)] * count + receivers[pair % count];
    return !receivers.includes(-1) && used.every((value, pair) => value === used[landing(pair)]);
  });
}
