// The frames as samples of the volume's spectrum, and the non-uniform Fourier transform between the two.
import { chunks, roundUp } from '../../core/arrays.js';
import { breathe } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { median, spreadOver } from '../../numerics/vectors.js';
import { type Camera, shiftTo } from './camera.js';
import { exposuresOf } from './frames.js';
import { OVERSAMPLING, SAMPLE_BYTES } from './layout.js';
import { type Engine, putBuffers, putRecord, putRoots } from './records.js';
import type { Shadow } from './survey.js';
import { windowFor } from './window.js';

/** In cells, as in assembly/volume/records.ts. */
const TILE = { x: 8, z: 4 };
const FIELD = { restRe: 5, restIm: 6, weight: 7, obliquity: 8 };
const ROUNDS = [0, 1, 2, 3];
const ENOUGH_SAMPLES = 4096;
/**
 * The term that Rytov's approximation drops, the squared slope of the phase, cancels on a plane past the object's
 * middle by this many times √(width · wavelength).
 */
const PAST = 1.2;

/** A grid's record, and how many tasks its transforms take. */
export interface Grid {
  record: number;
  pairs: number;
  planes: number;
}

export class Spectrum {
  /** That of the volume's own period. It shares its planes with the finer one. */
  readonly plain: Grid;
  /** [kz, kx, ky]: about what `backPropagate` after `compare` multiplies the plain spectrum by. */
  readonly density: number;
  /** The share of the frames whose phase could not be made continuous. */
  broken = 0;
  private readonly fine: Grid;
  private readonly engine: Engine;
  private readonly tiles: number;
  private readonly record: number;
  private readonly starts: number;
  private readonly energies: number;
  private first = 0;
  private count = 0;

  constructor(private readonly camera: Camera) {
    const { arena } = (this.engine = camera.engine);
    const { plain, fine } = camera.layout;
    const window = windowFor(OVERSAMPLING);
    const planes = arena.allocate(8 * fine.side ** 2 * (fine.depth / 2 + 4));
    const buffers = putBuffers(this.engine, 2 * fine.side * Math.max(fine.side, fine.depth));
    function gridOf(
      { side, depth }: typeof plain,
      [first, count]: number[],
      across: (node: number) => number,
      along = across,
    ): Grid {
      const [taper, depthTaper] = [
        new Float32Array(plain.side).map((_, node) => across(node)),
        new Float32Array(plain.depth).map((_, node) => along(node)),
      ].map((values) => arena.put(values));
      const record = putRecord(arena, [
        ...[plain.side, plain.depth, side, depth, first, count, planes],
        ...[putRoots(arena, side), putRoots(arena, depth), taper, depthTaper, ...buffers],
      ]);
      return { record, pairs: plain.side / 2, planes: count };
    }
    this.plain = gridOf(plain, [0, (plain.depth >> 1) + 1], () => 1);
    // Alternating signs put kx = ky = 0 in the middle. The window reaches one plane below kz = 0, which turns its signs.
    const margin = (fine.side - plain.side) / 2;
    this.fine = gridOf(
      fine,
      [-1, fine.depth / 2 + 4],
      (node) => (-1) ** (node + margin) * window.gainAt((node - plain.side / 2) / fine.side),
      (node) => -window.gainAt((node - (plain.depth >> 1)) / fine.depth),
    );
    const extents = [fine.side / TILE.x, (fine.depth / 2 + 1) / TILE.z].map((count) =>
      roundUp(Math.ceil(count), 2),
    );
    this.tiles = extents[0] * extents[1];
    this.starts = arena.allocate(4 * (this.tiles + 1));
    this.energies = arena.allocate(16 * this.tiles);
    this.density = arena.allocate(4 * plain.side ** 2 * (this.plain.planes + 1));
    const { starts, density, energies } = this;
    this.record = putRecord(arena, [
      0,
      starts,
      ...extents,
      arena.put(window.weights),
      density,
      energies,
    ]);
  }

  /** Takes each frame's phase near the object, and sorts its samples into the tiles. */
  async sample({ centre, width }: Shadow, { signal, onProgress }: TaskOptions): Promise<void> {
    const { camera, tiles, fine, record } = this;
    const { arena, threads } = this.engine;
    const views = exposuresOf(camera.frames);
    const cursors = arena.zeros(views.length * tiles);
    const batches = chunks([...views.keys()], camera.batch);
    function run(kernel: 'countSamples' | 'takeSamples', batch: number[]): void {
      batch.forEach((index, slot) => {
        const view = views[index];
        const past = PAST * Math.sqrt((width * 2 * Math.PI) / view.wavenumber);
        camera.aim(slot, view, shiftTo(view, centre) + past, cursors + 4 * index * tiles);
      });
      threads.run(kernel, batch.length, camera.record, camera.views, fine.record, record);
    }
    for (const batch of batches) {
      await breathe(signal);
      run('countSamples', batch);
    }
    const [counts, starts] = [
      arena.i32(cursors, views.length * tiles),
      arena.i32(this.starts, tiles + 1),
    ];
    for (let tile = 0; tile < tiles; tile++) {
      for (let at = tile; at < counts.length; at += tiles) {
        const own = counts[at];
        counts[at] = this.count;
        this.count += own;
      }
      starts[tile + 1] = this.count;
    }
    starts[0] = 0;
    this.first = arena.allocate(SAMPLE_BYTES * this.count);
    arena.i32(record, 1)[0] = this.first;

    for (const batch of batches) {
      await breathe(signal);
      camera.load(batch.map((index) => views[index]));
      run('takeSamples', batch);
      // A lone dark pixel leaves a jump or two, and does no harm to a whole frame.
      const isBroken = (_: number, slot: number): boolean =>
        camera.findings(slot).jumps > camera.frames.rowCount / 8;
      this.broken += batch.filter(isBroken).length / views.length;
      onProgress?.({ stage: 'frames', done: batch.at(-1)! + 1, total: views.length });
    }
    this.findDensity('addToNearest');
    threads.run('share', tiles, fine.record, record);
    await breathe(signal);
    this.findDensity('addDensity');
  }

  private inRounds(kernel: 'addToNearest' | 'addDensity' | 'spread'): void {
    for (const round of ROUNDS)
      this.engine.threads.run(kernel, this.tiles / 4, this.fine.record, this.record, round);
  }

  private findDensity(kernel: 'addToNearest' | 'addDensity'): void {
    const { side, depth } = this.camera.layout.plain;
    const density = this.engine.arena
      .f32(this.density, side ** 2 * (this.plain.planes + 1))
      .fill(0);
    this.inRounds(kernel);
    // These planes hold both K and −K.
    for (const kz of new Set([0, depth >> 1])) {
      const plane = density.subarray(kz * side ** 2, (kz + 1) * side ** 2);
      const own = plane.slice();
      for (let at = 0; at < own.length; at++)
        plane[at] +=
          own[((side - Math.floor(at / side)) % side) * side + ((side - (at % side)) % side)];
    }
  }

  /** Leaves in each sample what `volume` does not explain, and gives the energies of the frames and of that rest. */
  compare(volume: number): { whole: number; rest: number } {
    const { arena, threads } = this.engine;
    const { record, planes, pairs } = this.fine;
    threads.run('clearPlane', planes, record);
    threads.run('toPlanes', pairs, record, volume);
    threads.run('turnPlane', planes, record, false);
    threads.run('compare', this.tiles, record, this.record);
    const sums = [0, 0];
    arena.f64(this.energies, 2 * this.tiles).forEach((energy, i) => (sums[i % 2] += energy));
    return { whole: sums[0], rest: sums[1] };
  }

  /** Puts the back-propagation of that rest in `volume`. */
  backPropagate(volume: number): void {
    const { threads } = this.engine;
    const { record, planes, pairs } = this.fine;
    threads.run('clearPlane', planes, record);
    this.inRounds('spread');
    threads.run('turnPlane', planes, record, true);
    threads.run('fromPlanes', pairs, record, volume, false);
  }

  /**
   * The energy of the frames' white noise, and the deviation that it gives a node of a back-propagation. Most samples
   * are of detail too fine for the object to have, so the median of what is left of them is noise.
   */
  noise(): { energy: number; deviation: number } {
    const { side, depth } = this.camera.layout.plain;
    const some = spreadOver(this.count, ENOUGH_SAMPLES).map((index) =>
      this.engine.arena.f32(this.first + index * SAMPLE_BYTES, SAMPLE_BYTES / 4),
    );
    const powers = some.map(
      (one) => (one[FIELD.restRe] ** 2 + one[FIELD.restIm] ** 2) / one[FIELD.obliquity] ** 2,
    );
    const energy = (this.count * median(powers)) / Math.LN2;
    const gain = some.reduce(
      (sum, one) => sum + (one[FIELD.weight] * one[FIELD.obliquity]) ** 2,
      0,
    );
    return {
      energy,
      deviation: Math.sqrt((energy * gain) / (2 * some.length)) / (side ** 2 * depth),
    };
  }
}
