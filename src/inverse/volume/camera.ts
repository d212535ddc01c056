// Hands frames to the kernels, a batch at a time.
import { roundUp } from '../../core/arrays.js';
import { inView, type Vector3 } from '../../forward/views.js';
import { type Exposure, type Frames, lineOf, rowPitchOf } from './frames.js';
import { type Layout, LEAST_BATCH } from './layout.js';
import { type Engine, putBuffers, putRecord, putRoots, writeRecord } from './records.js';

const FINDINGS = ['contrast', 'jumps', 'delay', 'column', 'row', 'columnVariance'] as const;
const FIRST_FINDING = 22;
const VIEW_BYTES = 4 * (FIRST_FINDING + FINDINGS.length);

export type Findings = Record<(typeof FINDINGS)[number], number>;

/** How far along its beam a frame is from the plane through `point`. */
export const shiftTo = (view: Exposure, point: Vector3): number =>
  (inView(view, point)[2] - view.middle[2]) / view.beam[2];

export class Camera {
  readonly record: number;
  /** The records of a batch. */
  readonly views: number;
  readonly batch: number;
  private readonly pixels: number;
  private readonly frameFloats: number;

  constructor(
    readonly engine: Engine,
    readonly frames: Frames,
    readonly layout: Layout,
  ) {
    const { arena, threads } = engine;
    const { rig, rowCount } = frames;
    const { width, height, pitch } = layout;
    const { count, pitch: pixel } = lineOf(rig);
    this.batch = roundUp(LEAST_BATCH, threads.count);
    this.frameFloats = 2 * count * rowCount;
    this.pixels = arena.allocate(4 * this.batch * this.frameFloats);
    this.views = arena.allocate(this.batch * VIEW_BYTES);
    this.record = putRecord(
      arena,
      [
        ...[count, rowCount, width, height, putRoots(arena, width), putRoots(arena, height)],
        ...putBuffers(engine, 2 * roundUp(width, 8) * roundUp(height, 8)),
      ],
      [width * pixel, height * rowPitchOf(rig)].map((length) => (2 * Math.PI * pitch) / length),
    );
  }

  load(batch: Exposure[]): void {
    const length = 2 * lineOf(this.frames.rig).count;
    const pixels = this.engine.arena.f32(this.pixels, batch.length * this.frameFloats);
    batch.forEach(({ line }, slot) =>
      this.frames.rows.forEach((data, row) =>
        pixels.set(
          data.subarray(line * length, (line + 1) * length),
          slot * this.frameFloats + row * length,
        ),
      ),
    );
  }

  /** The place of a pixel along the view's axes, once the frame is carried by `shift`. */
  placeOf({ middle, beam }: Exposure, shift: number, column: number, row: number): Vector3 {
    const { rig, rowCount } = this.frames;
    const { count, pitch } = lineOf(rig);
    const within = [
      pitch * (column - (count - 1) / 2),
      rowPitchOf(rig) * (row - (rowCount - 1) / 2),
      0,
    ];
    return middle.map((start, i) => start + shift * beam[i] + within[i]) as Vector3;
  }

  /** Describes the frame in a slot of the batch. Its phase is taken `shift` further along its beam. */
  aim(slot: number, view: Exposure, shift: number, cursors = 0): void {
    const { rig, rowCount, conjugated } = this.frames;
    const { size, slices, pitch, slicePitch, plain, fine } = this.layout;
    const [x, y] = rig.domain?.centre ?? [0, 0];
    // The transforms count from the grid's middle node, which may be half a step off the answer's centre.
    const past = (nodes: number, period: number): number =>
      (period >> 1) - ((period - nodes) >> 1) - (nodes - 1) / 2;
    const aside = pitch * past(size, plain.side);
    const origin = inView(view, [x + aside, y + aside, slicePitch * past(slices, plain.depth)]);
    const corner = this.placeOf(view, shift, 0, 0).map((place, i) => (place - origin[i]) / pitch);
    const periods = [fine.side, fine.side, (fine.depth * slicePitch) / pitch];
    const cells = periods.flatMap((period, i) =>
      view.axes.map((axis) => (axis[i] * period) / (2 * Math.PI)),
    );
    const rowShare = rowCount > 1 ? rowPitchOf(rig) / slicePitch : 1;
    writeRecord(
      this.engine.arena,
      this.views + slot * VIEW_BYTES,
      [this.pixels + 4 * slot * this.frameFloats, cursors],
      [
        ...[view.wavenumber * pitch, view.pupil * pitch, ...view.beam, shift / pitch],
        ...[conjugated ? -1 : 1, ...corner, ...cells, (rowShare * lineOf(rig).pitch) / pitch],
      ],
    );
  }

  findings(slot: number): Findings {
    const at = this.views + slot * VIEW_BYTES + 4 * FIRST_FINDING;
    const values = this.engine.arena.f32(at, FINDINGS.length);
    return Object.fromEntries(FINDINGS.map((name, i) => [name, values[i]])) as Findings;
  }
}
