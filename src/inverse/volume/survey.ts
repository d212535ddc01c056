// What a few frames show by themselves: where the object is, where the axis of turning is, and where the focus is.
import { evenlyChosen } from '../../core/arrays.js';
import { dot3, inView, isScanned, type Vector3 } from '../../forward/views.js';
import { SparseSystem } from '../../numerics/sparse-least-squares.js';
import { mean, rootMeanSquare } from '../../numerics/vectors.js';
import { type Camera, type Findings, shiftTo } from './camera.js';
import { type Exposure, exposuresOf, lineOf } from './frames.js';
import { LEAST_BATCH } from './layout.js';

/** The search for the focus: steps to either side over a frame's width, and then halvings. */
const SEARCH = { steps: 5, halvings: 5, views: 6 };
/** A variance of the amplitude below this is rounding: the frames hold a phase alone. */
const FLAT = 1e-9;

export interface Shadow {
  /** The object's middle. */
  centre: Vector3;
  /** Its root-mean-square width along one axis. */
  width: number;
  /** The mean phase behind it, which is negative for an object that is faster than the medium. */
  delay: number;
  /** How much further along the rows the axis of turning lies than the rig says, and how far the shadows stray from that fit. */
  offset: number;
  scatter: number;
}

/** Probes in the first slots of a camera. */
export class Survey {
  private readonly probes: Exposure[];
  private readonly step: number;

  constructor(private readonly camera: Camera) {
    const all = exposuresOf(camera.frames);
    // The last view of a full turn is much the same as the first.
    const spaced = evenlyChosen(all, LEAST_BATCH + 1).slice(0, LEAST_BATCH);
    this.probes = [0, 1].flatMap((parity) => spaced.filter((_, i) => i % 2 === parity));
    camera.load(this.probes);
    const { count, pitch } = lineOf(camera.frames.rig);
    this.step = (count * pitch) / SEARCH.steps;
  }

  private measure(kernel: 'measureContrast' | 'measureShadow', shifts: number[]): Findings[] {
    const { camera, probes } = this;
    shifts.forEach((shift, slot) => camera.aim(slot, probes[slot], shift));
    camera.engine.threads.run(kernel, shifts.length, camera.record, camera.views);
    return shifts.map((_, slot) => camera.findings(slot));
  }

  private shiftsTo(point: Vector3, past: number): number[] {
    return this.probes.map((view) => shiftTo(view, point) + past / view.beam[2]);
  }

  /** Of `places` past `point`, towards the camera, the one where the object is sharpest. A clear one shows least in the amplitude there. */
  private sharpest(
    point: Vector3,
    places: number[],
    contrasts = new Map<number, number>(),
  ): number {
    for (const past of places.filter((place) => !contrasts.has(place))) {
      const found = this.measure(
        'measureContrast',
        this.shiftsTo(point, past).slice(0, SEARCH.views),
      );
      contrasts.set(past, mean(found.map(({ contrast }) => contrast)));
    }
    return places.reduce((a, b) => (contrasts.get(b)! < contrasts.get(a)! ? b : a));
  }

  /** How far past `point` the focus is, within a step of the search. */
  roughFocus(point: Vector3): number {
    if (this.isFlat()) return 0;
    const steps = Array.from({ length: SEARCH.steps }, (_, i) => (i + 1) * this.step);
    return this.sharpest(point, [0, ...steps, ...steps.map((step) => -step)]);
  }

  /** The same more finely, from a `rough` value. Nothing if the frames have no amplitude to tell by. */
  focus(point: Vector3, rough: number): number | undefined {
    if (this.isFlat()) return undefined;
    const contrasts = new Map<number, number>();
    let past = rough;
    for (let halving = 1; halving <= SEARCH.halvings; halving++) {
      const step = this.step / 2 ** halving;
      past = this.sharpest(point, [past, past - step, past + step], contrasts);
    }
    return past;
  }

  private isFlat(): boolean {
    const { frames } = this.camera;
    const middle = frames.rows[frames.rowCount >> 1];
    let squares = 0;
    for (let i = 0; i < middle.length; i += 2)
      squares += (middle[i] ** 2 + middle[i + 1] ** 2 - 1) ** 2;
    return squares < FLAT * middle.length;
  }

  /** Each shadow's middle lies on the ray through the object's. The phase is taken `past` the `point`. */
  shadow(point: Vector3, past: number, findsAxis = false): Shadow {
    const { camera, probes } = this;
    const { rig } = camera.frames;
    const shifts = this.shiftsTo(point, past);
    const found = this.measure('measureShadow', shifts);
    const equations = probes.flatMap((view, i) => {
      const place = camera.placeOf(view, shifts[i], found[i].column, found[i].row);
      const from = inView(view, point);
      return [0, 1].map((axis) => {
        const slope = view.beam[axis] / view.beam[2];
        const [along, towards] = [view.axes[axis], view.axes[2]];
        const terms = along.map((part, j) => part - slope * towards[j]) as Vector3;
        const target = place[axis] - from[axis] - slope * (place[2] - from[2]);
        return { terms, target, ofAxis: Number(findsAxis && axis === 0 && !isScanned(rig)) };
      });
    });
    const system = new SparseSystem(4);
    for (const { terms, target, ofAxis } of equations) {
      system.equation(target);
      [...terms, ofAxis].forEach((term, unknown) => system.term(unknown, term));
    }
    // What the views do not decide stays at the point.
    for (let unknown = 0; unknown < 4; unknown++) {
      system.equation(0);
      system.term(unknown, 0.05);
    }
    const [x, y, z, offset] = system.solve(0, []);
    const strays = equations
      .filter((_, i) => i % 2 === 0)
      .map(({ terms, target, ofAxis }) => dot3(terms, [x, y, z]) + ofAxis * offset - target);
    const variance = mean(found.map(({ columnVariance }) => Math.max(columnVariance, 0)));
    return {
      centre: [point[0] + x, point[1] + y, point[2] + z],
      width: lineOf(rig).pitch * Math.sqrt(variance),
      delay: mean(found.map(({ delay }) => delay)),
      offset,
      scatter: rootMeanSquare(strays),
    };
  }

  /** The shadow as the rig has it. A scanned object may lie anywhere along z, where its phase could not be unwrapped. */
  located(): Shadow {
    const { rig } = this.camera.frames;
    const start: Vector3 = [...(rig.domain?.centre ?? [0, 0]), 0];
    const first = this.shadow(start, isScanned(rig) ? this.roughFocus(start) : 0);
    return this.shadow(first.centre, 0);
  }
}
