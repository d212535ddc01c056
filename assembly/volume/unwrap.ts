// Unwraps a phase in two dimensions. It is [row, column], with rows `stride` bytes apart.
import { TURN } from './functions';


@inline
function turnsOf(phase: f32): f32 {
  return nearest(phase * (1 / TURN));
}

/** Pixels are ranked in this many classes, by their steepest step. */
@inline
const CLASSES: i32 = 32;


@inline
const UNSEEN: i32 = -2;

/** Moves the phase at `at` to within half a turn of that at `from`. */
@inline
function follow(at: usize, from: usize): void {
  const step = load<f32>(at) - load<f32>(from);
  if (abs(step) > TURN / 2) store<f32>(at, load<f32>(at) - TURN * turnsOf(step));
}

function countJumps(phase: usize, rows: i32, columns: i32, stride: usize): i32 {
  let jumps = 0;
  for (let row = 0; row < rows; row++) {
    for (let column = 0, at = phase + stride * row; column < columns; column++, at += 4) {
      if (column) jumps += i32(abs(load<f32>(at) - load<f32>(at - 4)) > TURN / 2);
      if (row) jumps += i32(abs(load<f32>(at) - load<f32>(at - stride)) > TURN / 2);
    }
  }
  return jumps;
}

/** The pixel on one of four sides, or the same one at the frame's edge. */
@inline
function neighbour(pixel: i32, side: i32, rows: i32, columns: i32): i32 {
  if (side == 0) return pixel % columns ? pixel - 1 : pixel;
  if (side == 1) return (pixel + 1) % columns ? pixel + 1 : pixel;
  const other = side == 2 ? pixel - columns : pixel + columns;
  return other >= 0 && other < rows * columns ? other : pixel;
}


@inline
function addressOf(phase: usize, pixel: i32, columns: i32, stride: usize): usize {
  return phase + stride * (pixel / columns) + 4 * (pixel % columns);
}

/** Grows from a corner through the smoothest pixels first, so that the jumps end up where the phase means least. */
function flood(phase: usize, rows: i32, columns: i32, stride: usize, scratch: usize): void {
  // A stack of waiting pixels for each class, as a linked list.
  const tops = scratch,
    links = scratch + 4 * CLASSES;
  memory.fill(tops, 0xff, 4 * CLASSES);
  for (let pixel = 1; pixel < rows * columns; pixel++) store<i32>(links + 4 * pixel, UNSEEN);
  store<i32>(links, -1);
  store<i32>(tops, 0);
  for (let best = 0; best < CLASSES;) {
    const pixel = load<i32>(tops + 4 * best);
    if (pixel < 0) {
      best++;
      continue;
    }
    store<i32>(tops + 4 * best, load<i32>(links + 4 * pixel));
    for (let side = 0; side < 4; side++) {
      const next = neighbour(pixel, side, rows, columns);
      if (load<i32>(links + 4 * next) != UNSEEN) continue;
      const at = addressOf(phase, next, columns, stride);
      follow(at, addressOf(phase, pixel, columns, stride));
      let steepest: f32 = 0;
      for (let around = 0; around < 4; around++) {
        const other = addressOf(phase, neighbour(next, around, rows, columns), columns, stride);
        const step = (load<f32>(other) - load<f32>(at)) / TURN;
        steepest = max(steepest, abs(step - nearest(step)));
      }
      const rank = min(<i32>(steepest * <f32>CLASSES * 2), CLASSES - 1);
      store<i32>(links + 4 * next, load<i32>(tops + 4 * rank));
      store<i32>(tops + 4 * rank, next);
      best = min(best, rank);
    }
  }
}

/** Gives the number of jumps that remain. */
export function unwrap(phase: usize, rows: i32, columns: i32, stride: usize, scratch: usize): i32 {
  // Where the field has no zero, every path gives the same.
  for (let row = 0; row < rows; row++) {
    const first = phase + stride * row;
    if (row) follow(first, first - stride);
    for (let column = 1; column < columns; column++)
      follow(first + 4 * column, first + 4 * column - 4);
  }
  if (!countJumps(phase, rows, columns, stride)) return 0;
  flood(phase, rows, columns, stride, scratch);
  return countJumps(phase, rows, columns, stride);
}
