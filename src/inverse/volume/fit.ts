// Fits a volume to the samples, under total variation and bounds. ADMM's solve is diagonal in the plain spectrum if the
// samples' density stands in for their normal matrix. A few passes through the samples themselves take out that error.
import { breathe } from '../../core/task.js';
import type { Report, TaskOptions } from '../../core/types.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { Camera } from './camera.js';
import { putRecord, writeRecord } from './records.js';
import type { Spectrum } from './spectrum.js';

const PASSES = { least: 3, longest: 15 };
/** ADMM's penalty, beside a density of about 1 where the views see. */
const PENALTY = 0.1;
/** The weight of total variation: a share of the object's contrast, for Rytov's own error, and a multiple of the noise. */
const SMOOTHING = { ofContrast: 0.015, ofNoise: 4 };
/**
 * What `filterPlane` takes to solve, to multiply by the density, and to keep only what the views see. The volume's edges
 * leak the samples into the rest of the spectrum, where nothing would hold that back.
 */
const FILTER = { solve: 0, density: 1, seen: 3 };
/** Half wavelengths across the least part of an object that can refute the bound. */
const BLOCK = 4;
/** The parts of the state, of which the bound's is one. */
const STATE = { parts: 5, bound: 3 };

export interface Prior {
  /** Bounds on 2(n − 1), where n is the index over the medium's. The phase is linear in that. */
  lower: number;
  upper: number;
  totalVariation?: number;
  iterations: number;
}

export interface Fitted {
  /** Of the Rytov phase, and the share of it that is noise. */
  misfit: number;
  noise: number;
  /** How hard the data press against the lower bound, where they do most, as a share of the object's contrast. */
  pressure: number;
  report: Report;
}

/** The iterations of each pass. */
function passesOf(iterations: number): number[] {
  const count = Math.min(
    iterations,
    Math.max(PASSES.least, Math.ceil(iterations / PASSES.longest)),
  );
  return Array.from({ length: count }, (_, pass) => Math.floor((iterations + pass) / count));
}

/** The magnitude of a typical node of the object, however little of the volume that fills. */
export function contrastOf(values: Float32Array): number {
  let [squares, cubes] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const square = values[i] * values[i];
    squares += square;
    cubes += square * Math.abs(values[i]);
  }
  return squares && cubes / squares;
}

/** The spectrum of the second difference. */
const curvatureOf = (length: number): Float32Array =>
  new Float32Array(length).map((_, k) => 4 * Math.sin((Math.PI * k) / length) ** 2);

export class VolumeFit {
  /** [z, y, x] on the plain grid. */
  readonly volume: number;
  private readonly nodes: number;
  private readonly words: number[];
  private isUsed = false;

  /** `wavenumber` is the highest. */
  constructor(
    private readonly camera: Camera,
    private readonly spectrum: Spectrum,
    private readonly wavenumber: number,
  ) {
    const { arena } = camera.engine;
    const { side, depth } = camera.layout.plain;
    this.nodes = side ** 2 * depth;
    const arrays = [1, 1, STATE.parts].map((parts) => arena.allocate(4 * parts * this.nodes));
    const curvatures = [side, depth].map((length) => arena.put(curvatureOf(length)));
    this.words = [...arrays, spectrum.density, ...curvatures];
    [this.volume] = arrays;
  }

  async run(prior: Prior, { signal, onProgress }: TaskOptions): Promise<Fitted> {
    const { spectrum, nodes, words, camera } = this;
    const { arena, threads } = camera.engine;
    const { pitch, slicePitch, plain } = camera.layout;
    const { lower, upper, totalVariation = 1, iterations } = prior;
    const [volume, target, state] = words;
    const { record: grid, pairs, planes } = spectrum.plain;
    // Nodes that are closer than half a wavelength have smaller differences across the same edge.
    const fineness = Math.max(1, Math.PI / (this.wavenumber * pitch));
    const stiffness = PENALTY * fineness ** 2;
    const floatsAt = (weight: number): number[] => [
      ...[stiffness, PENALTY, Math.max((fineness * weight) / stiffness, 1e-20)],
      ...[lower, upper, pitch / slicePitch],
    ];
    const record = putRecord(arena, words, floatsAt(0));
    function filter(to: number, boost: number, adding = false): void {
      threads.run('toPlanes', pairs, grid, volume);
      threads.run('filterPlane', planes, grid, record, boost);
      threads.run('fromPlanes', pairs, grid, to, adding);
    }

    arena.f32(target, nodes).fill(0);
    arena.f32(state, STATE.parts * nodes).fill(0);
    if (this.isUsed) spectrum.compare(target);
    this.isUsed = true;
    const history: number[] = [];
    let [done, contrast, whole] = [0, 0, 0];
    for (const steps of passesOf(iterations)) {
      // The last pass adds to the target before it, as in Bregman's iteration, which restores what the penalty took.
      if (done > 0 && done + steps < iterations) filter(target, FILTER.density);
      spectrum.backPropagate(volume);
      filter(target, FILTER.seen, true);
      for (let step = 0; step < steps; step++) {
        await breathe(signal);
        threads.run('pull', plain.depth, grid, record);
        filter(volume, FILTER.solve);
        if (step === 0) {
          contrast = contrastOf(arena.f32(volume, nodes));
          const { deviation } = spectrum.noise();
          const weight = Math.hypot(SMOOTHING.ofContrast * contrast, SMOOTHING.ofNoise * deviation);
          writeRecord(arena, record, words, floatsAt(totalVariation * weight));
        }
        threads.run('shrink', plain.depth, grid, record);
        done++;
        onProgress?.({ stage: 'volume', done, total: iterations });
      }
      await breathe(signal);
      const energies = spectrum.compare(volume);
      whole = energies.whole;
      history.push(...Array<number>(steps).fill(whole && Math.sqrt(energies.rest / whole)));
    }
    return {
      misfit: history.at(-1)!,
      noise: whole && Math.min(1, Math.sqrt(spectrum.noise().energy / whole)),
      pressure: contrast && this.pressureOn(lower, fineness) / contrast,
      report: { stop: 'iterations', iterations, history },
    };
  }

  /** The bound's multiplier is about the value that a node would take without it. Means over blocks leave ripples out. */
  private pressureOn(lower: number, fineness: number): number {
    const { side, depth } = this.camera.layout.plain;
    const state = this.camera.engine.arena.f32(this.words[2], STATE.parts * this.nodes);
    const shift = Math.round(Math.log2(BLOCK * fineness));
    const blocks = (side >> shift) + 1;
    const sums = new Float32Array(blocks ** 2 * ((depth >> shift) + 1));
    for (let row = 0; row < side * depth; row++) {
      const first = (STATE.parts * row + STATE.bound) * side;
      const block = ((Math.floor(row / side) >> shift) * blocks + ((row % side) >> shift)) * blocks;
      for (let x = 0; x < side; x++)
        sums[block + (x >> shift)] += Math.max(lower - state[first + x], 0);
    }
    return (PENALTY * largestMagnitude(sums)) / (4 ** shift * Math.min(2 ** shift, depth));
  }
}
