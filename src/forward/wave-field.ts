import { checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { warn } from '../core/task.js';
import type { Medium, Point, Rig, RigDescription, TaskOptions } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { products } from '../numerics/complex-vectors.js';
import { combined } from '../numerics/vectors.js';
import { rootOfDensity } from './chain/density.js';
import { Chain } from './chain/index.js';
import { lawLink } from './chain/law.js';
import { materialOf } from './materials/index.js';
import type { HelmholtzGrid } from './multifrontal/grid.js';
import { checkSize, createGrid, REMEMBERED_SIZE } from './operator.js';
import { resolveBackground } from './rig-description.js';
import { sampleWaves, toUnitRigs } from './rig.js';
import { findWarnings } from './survey.js';

/** Lengths are those of the medium's domain, if it has one. */
export interface WaveFieldOptions extends TaskOptions {
  frequency: number;
  /** A plane wave travelling towards this angle, in radians; 0 by default. */
  angle?: number;
  /** A line source here, in place of the plane wave. */
  position?: Point;
  /** Wave speed of the background; 1 by default. */
  speed?: number;
  /** As in a rig. */
  background?: RigDescription['background'];
  polarization?: Rig['polarization'];
}

export interface WaveField {
  size: number;
  /** [y, x, re/im] */
  total: Float32Array;
  /** [y, x, re/im] */
  scattered: Float32Array;
}

let last:
  { size: number; omega: number; decay: number; grid: HelmholtzGrid; chain: Chain } | undefined;

/** The field of one source at every node of the medium. */
export async function waveField(medium: Medium, options: WaveFieldOptions): Promise<WaveField> {
  refuseUnknownOptions(options, {
    frequency: 1,
    angle: 1,
    position: 1,
    speed: 1,
    background: 1,
    polarization: 1,
  });
  checkSize(medium?.size);
  checkMedium(medium);
  const { frequency, angle, position, speed, polarization, signal } = options ?? {};
  if (position && angle !== undefined) {
    throw new InputError('bad-option', 'Give an angle or a position for the source, not both.');
  }
  const { size, domain } = medium;
  const rig: Rig = {
    sources: position
      ? { kind: 'line', positions: [position] }
      : { kind: 'plane', angles: [angle ?? 0] },
    receivers: { kind: 'far', angles: [0] },
    speed,
    background: resolveBackground(options),
    polarization,
    domain,
  };
  const acquisition = { frequencies: [frequency], rig };
  const rigs = toUnitRigs(acquisition, size);
  const [{ omega, decay, sources }] = rigs;
  if (last?.size !== size || last.omega !== omega || last.decay !== decay) {
    const grid = await createGrid(size);
    const chain = new Chain(grid, rigs[0]);
    last?.grid.arena.release();
    last = { size, omega, decay, grid, chain };
  }
  const { chain } = last;
  if (size > REMEMBERED_SIZE) last = undefined;
  signal?.throwIfAborted();
  for (const warning of findWarnings(medium, rigs)) warn(options, warning);
  const material = materialOf(medium, acquisition);
  const incident = sampleWaves(sources, rigs[0], size);
  const [law, maps] = [material.lawAt(frequency), material.toMaps(medium)];
  const scattered = chain.at(law, maps).fields(incident);
  const total = combined(incident, 1, scattered);
  if (!law.density) return { size, total, scattered };
  // The chain solves for the field over the root of the density.
  const field = products(total, rootOfDensity(size, lawLink(law.density, size ** 2).apply(maps)));
  return { size, total: field, scattered: combined(field, -1, incident) };
}
