// A cell that turns under a holographic microscope.
import type { RigDescription, TaskOptions } from '../../core/types.js';
import { simulate } from '../../forward/index.js';
import { resolveDomain } from '../../forward/rig-description.js';
import { encodeNpy } from '../../io/write/npz.js';
import { type Disc, type Example, mediumOfDiscs } from './bench.js';

const [ANGLES, PIXELS] = [90, 128];
const WATER = 1.333;

export const rig: RigDescription = {
  sources: { kind: 'plane', count: ANGLES },
  receivers: { kind: 'sinogram', count: PIXELS, pitch: 0.14, distance: 0 },
  wavelength: 0.633,
  background: { index: WATER },
  domain: { side: 12, unit: 'um' },
};
const etaAt = (index: number): number => (index / WATER) ** 2 - 1;
const discs: Disc[] = [
  { centre: [0, 0], radius: 5e-6, eta: etaAt(1.365) },
  { centre: [1e-6, 0.8e-6], radius: 2.4e-6, eta: etaAt(1.355) },
  { centre: [1.5e-6, 1.2e-6], radius: 0.8e-6, eta: etaAt(1.385) },
];

export async function makeExample(task: TaskOptions): Promise<Example> {
  const medium = mediumOfDiscs(discs, 200, resolveDomain(rig)!);
  const { data } = await simulate(medium, { rig, noise: 0.01, ...task });
  return {
    files: { 'cell.npy': encodeNpy('complex64', [ANGLES, PIXELS], data) },
    rig,
    truth: 'a cell of refractive index 1.365, with a nucleus of 1.355 and a nucleolus of 1.385',
    data: 'cell.npy',
    options: { method: 'rytov', quantity: 'refractive-index' },
  };
}
