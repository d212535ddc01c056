// Diffraction tomography under the Rytov approximation, in three dimensions. By the Fourier diffraction theorem, each
// frame's complex phase gives the object's spectrum on a cap. Total variation and a lower bound fill in the rest.
import type { Domain, TaskOptions, Volume } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { chooseDiffractionSize } from '../grid.js';
import type { Invert } from '../method.js';
import { Camera } from './camera.js';
import { type Undecided, undecidedIn } from './coverage.js';
import { contrastOf, type Fitted, VolumeFit } from './fit.js';
import { type Frames, toFrames } from './frames.js';
import { checkFits, type Layout, layoutOf, type LayoutOptions } from './layout.js';
import type { VolumeOptions } from './method.js';
import { withEngine } from './records.js';
import { Spectrum } from './spectrum.js';
import { Survey } from './survey.js';

/** By the detail that the views leave undecided. An outline takes longer to fill in. */
const ITERATIONS = { fine: 15, coarse: 40 };
/** Ripples and noise press less than this against a bound that is right. */
const MOST_PRESSURE = 0.15;
/** The bound is refuted if that pressure times the share of the misfit that it causes is above this. */
const REFUTING = 0.05;
/** Noise alone presses on it too, so the misfit must also be this many times the noise. */
const ABOVE_NOISE = 1.1;
/** A phase below this, in radians, is rounding. */
const BLANK = 1e-5;

export interface VolumeAnswer extends Fitted {
  volume: Volume;
  undecided: Undecided;
  /** The share of the frames whose phase could not be unwrapped. */
  broken: number;
  /** The object's delay in radians times its relative contrast, which is the size of the term that Rytov drops. */
  bending: number;
  /** The data refute the lower bound. Unless it was to be kept, the volume was made without it. */
  refutesBound: boolean;
}

/** 2(n − 1) for η = n² − 1. */
const toLinear = (eta: number): number => 2 * (Math.sqrt(1 + Math.max(eta, -1)) - 1);

/** The answer's nodes out of the periodic grid, as η. */
function toVolume(values: Float32Array, layout: Layout, domain: Domain, bounds: number[]): Volume {
  const { size, slices, slicePitch, plain, pitch } = layout;
  const [lower, upper] = bounds;
  const [left, bottom] = [(plain.side - size) >> 1, (plain.depth - slices) >> 1];
  const eta = new Float32Array(slices * size ** 2);
  const [middle, reach] = [(size - 1) / 2, (domain.radius ?? Infinity) / pitch + 1e-9];
  for (let row = 0; row < slices * size; row++) {
    const y = row % size;
    const from = ((bottom + (row - y) / size) * plain.side + left + y) * plain.side + left;
    const half = Math.min(Math.sqrt(reach ** 2 - (y - middle) ** 2), middle);
    for (let x = Math.ceil(middle - half); x <= middle + half; x++) {
      const linear = Math.min(Math.max(values[from + x], lower), upper);
      eta[row * size + x] = linear + (linear * linear) / 4;
    }
  }
  return { size, slices, slicePitch, eta, domain };
}

export async function invertFrames(
  frames: Frames,
  options: VolumeOptions & LayoutOptions & { keepsBound?: boolean },
  task: TaskOptions,
): Promise<VolumeAnswer> {
  checkFits(frames, options);
  const { rig, frequencies } = frames;
  const layout = layoutOf(frames, options);
  const {
    max = Infinity,
    min = max > 0 ? 0 : -1,
    keepsBound = options.min !== undefined,
  } = options;
  const undecided = undecidedIn(frames);
  const { iterations = ITERATIONS[undecided.detail] } = options;
  return withEngine(async (engine) => {
    const camera = new Camera(engine, frames, layout);
    const spectrum = new Spectrum(camera);
    const shadow = new Survey(camera).located();
    await spectrum.sample(shadow, task);
    const fit = new VolumeFit(camera, spectrum, wavenumberOf(rig, Math.max(...frequencies))[0]);
    async function above(least: number): Promise<VolumeAnswer> {
      const [lower, upper] = [least, max].map(toLinear);
      const fitted = await fit.run({ ...options, iterations, lower, upper }, task);
      const values = engine.arena.f32(fit.volume, layout.plain.side ** 2 * layout.plain.depth);
      const volume = toVolume(values, layout, rig.domain ?? { side: 1 }, [lower, upper]);
      const bending = (Math.abs(shadow.delay) * contrastOf(values)) / 2;
      return {
        ...fitted,
        volume,
        undecided,
        bending,
        broken: spectrum.broken,
        refutesBound: false,
      };
    }
    const bounded = await above(min);
    if (Math.abs(shadow.delay) < BLANK) return { ...bounded, misfit: 0 };
    if (bounded.pressure < MOST_PRESSURE || bounded.misfit < ABOVE_NOISE * bounded.noise)
      return bounded;
    const free = await above(-1);
    if (bounded.pressure * (1 - free.misfit / bounded.misfit) < REFUTING) return bounded;
    return { ...(keepsBound ? bounded : free), refutesBound: true };
  });
}

/** On the grid of the other methods, so that the solver can check the answer. */
export const invertRow: Invert<VolumeOptions> = async (problem, task) => {
  const options = { ...problem.options, size: chooseDiffractionSize(problem) };
  const { volume, report } = await invertFrames(toFrames([problem.measurement]), options, task);
  const { size, eta, domain } = volume;
  return { medium: { size, eta, domain }, report };
};
