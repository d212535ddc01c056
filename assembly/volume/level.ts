// The ends of a frame's rows lie beside the object, so they show the phase's whole turns and any drift of the light.
// Values are [row, column], with rows `stride` bytes apart.
import { TURN } from './functions';

/** With fewer rows, the ends tell only the whole turns. */
@inline
const LEAST_ROWS: i32 = 8;


@inline
function endOf(values: usize, end: i32, columns: i32, stride: usize): f32 {
  return load<f32>(values + stride * (end >> 1) + 4 * (end & 1) * (columns - 1));
}

function endsNear(
  values: usize,
  rows: i32,
  columns: i32,
  stride: usize,
  middle: f32,
  reach: f32,
): i32 {
  let count = 0;
  for (let end = 0; end < 2 * rows; end++)
    count += i32(abs(endOf(values, end, columns, stride) - middle) <= reach);
  return count;
}

/** By bisection, which needs no room to sort in. */
function medianOfEnds(values: usize, rows: i32, columns: i32, stride: usize): f32 {
  let low: f32 = -512,
    high: f32 = 512;
  for (let step = 0; step < 32; step++) {
    const middle = (low + high) * 0.5;
    let below = 0;
    for (let end = 0; end < 2 * rows; end++)
      below += i32(endOf(values, end, columns, stride) <= middle);
    if (below >= rows) high = middle;
    else low = middle;
  }
  return high;
}

/** Takes the level of the ends off a logarithm or a phase. Gives the number of ends that are still half a turn from it. */
export function level(values: usize, rows: i32, columns: i32, stride: usize): i32 {
  const median = medianOfEnds(values, rows, columns, stride);
  const turns = nearest(median / TURN) * TURN;
  // The object's own fringes scatter the ends by more than they move them.
  const isDrift =
    rows >= LEAST_ROWS &&
    endsNear(values, rows, columns, stride, median, abs(median - turns) / 4) > rows;
  const offset = isDrift ? median : turns;
  for (let row = 0; row < rows; row++)
    for (let column = 0, at = values + stride * row; column < columns; column++, at += 4)
      store<f32>(at, load<f32>(at) - offset);
  return 2 * rows - endsNear(values, rows, columns, stride, 0, TURN / 2);
}
