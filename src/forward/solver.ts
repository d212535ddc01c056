import { checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { scatteredData } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, TaskOptions } from '../core/types.js';
import { Chain } from './chain/index.js';
import { materialOf } from './materials/index.js';
import type { HelmholtzGrid } from './multifrontal/grid.js';
import { addNoise, checkNoise } from './noise.js';
import { dataPerSource, toUnitRigs, type UnitRig } from './rig.js';
import { holdingMedium, placeMedium, type Setup } from './setup.js';
import { findWarnings } from './survey.js';

/** A longer sweep rebuilds its waves for each medium, so that memory does not grow with its length. */
const REMEMBERED_FREQUENCIES = 16;

export interface SampleOptions extends Pick<TaskOptions, 'onWarning'> {
  /** The level for `addNoise`, which also takes `seed` and `index`. */
  noise?: number;
  seed?: number;
  index?: number;
}

export const SAMPLE_OPTIONS = { noise: 1, seed: 1, index: 1 };

function keyOf(setup: Setup): string {
  // The radius is spelt out because JSON turns Infinity and NaN alike into null.
  const layout = 'rig' in setup ? setup.rig : `${setup.angles} ${setup.radius}`;
  return JSON.stringify([setup.frequencies, layout]);
}

/** A grid, and the operators of the acquisition that it served last. */
export class Solver {
  private last?: { key: string; rigs: UnitRig[]; chains: Chain[] };
  private holders = 1;

  constructor(private readonly grid: HelmholtzGrid) {}

  /** Adds a holder beside the one that made it. */
  retain(): this {
    this.holders++;
    return this;
  }

  /** The last holder gives back the grid's memory. */
  release(): void {
    if (--this.holders === 0) this.grid.arena.release();
  }

  suits(size: number, setup: Setup): boolean {
    return size === this.grid.size && (!this.grid.isFull || this.last?.key === keyOf(setup));
  }

  prepare(setup: Setup): { rigs: UnitRig[]; chains: Chain[] } {
    const key = keyOf(setup);
    if (this.last?.key !== key) {
      const rigs = toUnitRigs(setup, this.grid.size);
      this.last = { key, rigs, chains: rigs.map((rig) => new Chain(this.grid, rig)) };
    }
    return this.last;
  }

  simulate(setup: Setup, medium: Medium, options: SampleOptions = {}): Measurement {
    const run = this.run(setup, medium, options);
    for (;;) {
      const step = run.next();
      if (step.done) return step.value;
    }
  }

  /** Pauses before each frequency, when nothing of this run is in the grid's memory. */
  *run(given: Setup, medium: Medium, options: SampleOptions): Generator<number, Measurement> {
    checkMedium(medium);
    if (medium.size !== this.grid.size) {
      throw new InputError(
        'bad-shape',
        `The medium has size ${medium.size}, but the simulator is for size ${this.grid.size}.`,
      );
    }
    const noise = { level: options.noise ?? 0, seed: options.seed, index: options.index };
    checkNoise(noise);
    const setup = placeMedium(given, medium);
    const { rigs, chains } = this.prepare(holdingMedium(setup, medium));
    for (const warning of findWarnings(medium, rigs)) warn(options, warning);
    const material = materialOf(medium, setup);
    const maps = material.toMaps(medium);

    const pairs = rigs[0].sources.amplitudes.length * dataPerSource(rigs[0]);
    const data = new Float32Array(2 * pairs * rigs.length);
    for (const [f, chain] of chains.entries()) {
      yield f;
      const values = data.subarray(2 * pairs * f, 2 * pairs * (f + 1));
      values.set(chain.at(material.lawAt(setup.frequencies[f]), maps).data());
      if (f >= REMEMBERED_FREQUENCIES) chain.engines.forEach((engine) => engine.forgetWaves());
      setup.measured?.forEach((present, pair) => present || values.fill(0, 2 * pair, 2 * pair + 2));
    }
    const measurement = { ...structuredClone(setup), data: scatteredData({ ...setup, data }, 1) };
    return noise.level ? addNoise(measurement, noise) : measurement;
  }
}
