// Between the samples and the spectrum's cells. A task takes a tile. Those that add to cells run in four rounds,
// in each of which no two tiles touch, so that no sum depends on the threads.
import { madd, sumLanes } from '../linalg/simd';
import { planeBytes } from './planes';
import { Grid, Sample, Samples, STEPS } from './records';


@inline
function startOf(samples: Samples, tile: i32): usize {
  return samples.first + offsetof<Sample>() * load<u32>(samples.starts + 4 * tile);
}

/** The tiles come in even numbers along both axes. */
@inline
function tileOf(samples: Samples, round: i32, task: i32): i32 {
  const half = samples.tilesAlongX >> 1;
  return (2 * (task / half) + (round >> 1)) * samples.tilesAlongX + 2 * (task % half) + (round & 1);
}


@inline
function weightsAt(window: usize, place: i32): usize {
  return window + 16 * (place & (2 * STEPS - 1));
}


@inline
function firstCell(grid: Grid, sample: Sample): usize {
  const inPlane = 2 * (<u32>sample.x / STEPS) * grid.side + <u32>sample.y / STEPS;
  return grid.planes + planeBytes(grid) * (<u32>sample.z / STEPS) + 4 * inPlane;
}


@inline
function weighRows(cell: usize, row: usize, weights: usize): v128 {
  const first = f32x4.mul(v128.load(cell), v128.load32_splat(weights));
  const second = madd(v128.load(cell + row), v128.load32_splat(weights, 4), first);
  const third = madd(v128.load(cell + 2 * row), v128.load32_splat(weights, 8), second);
  return madd(v128.load(cell + 3 * row), v128.load32_splat(weights, 12), third);
}

/** Takes the spectrum off each sample, and sums the energies of both as the frames hold them. */
export function compare(grid: Grid, samples: Samples, tile: i32, _thread: i32): void {
  const part: usize = 4 * grid.side,
    plane = planeBytes(grid),
    window = samples.window,
    end = startOf(samples, tile + 1);
  let whole: f64 = 0,
    rest: f64 = 0;
  for (let at = startOf(samples, tile); at < end; at += offsetof<Sample>()) {
    const sample = changetype<Sample>(at);
    const alongX = weightsAt(window, sample.x),
      alongZ = weightsAt(window, sample.z);
    let re = f32x4.splat(0),
      im = f32x4.splat(0);
    for (let z = 0, cell = firstCell(grid, sample); z < 4; z++, cell += plane) {
      const weight = v128.load32_splat(alongZ + 4 * z);
      re = madd(weighRows(cell, 2 * part, alongX), weight, re);
      im = madd(weighRows(cell + part, 2 * part, alongX), weight, im);
    }
    const alongY = v128.load(weightsAt(window, sample.y));
    const restRe = sample.re - sumLanes(f32x4.mul(re, alongY)),
      restIm = sample.im - sumLanes(f32x4.mul(im, alongY)),
      inFrame: f32 = 1 / (sample.obliquity * sample.obliquity);
    sample.restRe = restRe;
    sample.restIm = restIm;
    whole += inFrame * (sample.re * sample.re + sample.im * sample.im);
    rest += inFrame * (restRe * restRe + restIm * restIm);
  }
  store<f64>(samples.energies + 16 * tile, whole);
  store<f64>(samples.energies + 16 * tile, rest, 8);
}


@inline
function addToRow(cell: usize, part: usize, re: v128, im: v128, weight: v128): void {
  v128.store(cell, madd(re, weight, v128.load(cell)));
  v128.store(cell + part, madd(im, weight, v128.load(cell + part)));
}

/** Adds what is left of each sample, with its weight and over the number of nodes, to the spectrum. */
export function spread(grid: Grid, samples: Samples, round: i32, task: i32, _thread: i32): void {
  const tile = tileOf(samples, round, task),
    part: usize = 4 * grid.side,
    plane = planeBytes(grid),
    window = samples.window,
    end = startOf(samples, tile + 1),
    scale: f32 = 1 / (<f32>(grid.size * grid.size) * <f32>grid.slices);
  for (let at = startOf(samples, tile); at < end; at += offsetof<Sample>()) {
    const sample = changetype<Sample>(at);
    const alongX = weightsAt(window, sample.x),
      alongZ = weightsAt(window, sample.z),
      alongY = f32x4.mul(
        v128.load(weightsAt(window, sample.y)),
        f32x4.splat(scale * sample.weight),
      );
    const rowRe = f32x4.mul(alongY, f32x4.splat(sample.restRe)),
      rowIm = f32x4.mul(alongY, f32x4.splat(sample.restIm));
    for (let z = 0, cell = firstCell(grid, sample); z < 4; z++, cell += plane) {
      const weight = v128.load32_splat(alongZ + 4 * z);
      const re = f32x4.mul(rowRe, weight),
        im = f32x4.mul(rowIm, weight);
      addToRow(cell, part, re, im, v128.load32_splat(alongX));
      addToRow(cell + 2 * part, part, re, im, v128.load32_splat(alongX, 4));
      addToRow(cell + 4 * part, part, re, im, v128.load32_splat(alongX, 8));
      addToRow(cell + 6 * part, part, re, im, v128.load32_splat(alongX, 12));
    }
  }
}

/** A sample's place among the nodes of the plain spectrum, as x, y and z. It is past them by a period in x and y. */
@inline
function placeOf(sample: Sample, origin: v128, scale: v128): v128 {
  return f32x4.mul(
    f32x4.convert_i32x4_s(i32x4.add(v128.load(changetype<usize>(sample)), origin)),
    scale,
  );
}

/** What to do at each sample. A sample at K also tells of −K, which gets the other half of its weight. */
enum Visit {
  AddToNearest,
  ShareWithNearest,
  AddLinearly,
}


@inline
function wrapped(node: i32, size: i32): i32 {
  return select(node - size, node, node >= size);
}


@inline
function addTo(at: usize, value: f32): void {
  store<f32>(at, load<f32>(at) + value);
}


@inline
function visitNodes(grid: Grid, samples: Samples, tile: i32, visit: Visit): void {
  const size = grid.size,
    density = samples.density,
    end = startOf(samples, tile + 1),
    across = <f32>size / <f32>(STEPS * grid.side),
    middle = STEPS * (1 + (grid.side >> 1));
  const origin = i32x4(middle, middle, 0, 0),
    scale = f32x4(across, across, <f32>grid.slices / <f32>(STEPS * grid.depth), 0);
  for (let at = startOf(samples, tile); at < end; at += offsetof<Sample>()) {
    const sample = changetype<Sample>(at);
    const place = placeOf(sample, origin, scale);
    const whole = visit == Visit.AddLinearly ? f32x4.floor(place) : f32x4.nearest(place);
    const node = i32x4.trunc_sat_f32x4_s(whole),
      weight = sample.weight * 0.5;
    const x = i32x4.extract_lane(node, 0),
      y = i32x4.extract_lane(node, 1),
      plane = density + 4 * size * size * i32x4.extract_lane(node, 2);
    const row = plane + 4 * size * wrapped(x, size),
      left = 4 * wrapped(y, size);
    if (visit == Visit.AddToNearest) addTo(row + left, weight);
    else if (visit == Visit.ShareWithNearest) sample.weight /= load<f32>(row + left) + 1;
    else {
      const shares = f32x4.sub(place, whole),
        next = plane + 4 * size * wrapped(x + 1, size),
        right = 4 * wrapped(y + 1, size),
        up = 4 * size * size;
      const alongX = madd(
          f32x4.shuffle(shares, shares, 0, 0, 0, 0),
          f32x4(-1, -1, 1, 1),
          f32x4(1, 1, 0, 0),
        ),
        alongY = madd(
          f32x4.shuffle(shares, shares, 1, 1, 1, 1),
          f32x4(-1, 1, -1, 1),
          f32x4(1, 0, 1, 0),
        );
      const both = f32x4.mul(f32x4.mul(alongX, alongY), f32x4.splat(weight));
      const upper = f32x4.mul(both, f32x4.shuffle(shares, shares, 2, 2, 2, 2));
      addToFour(row, next, left, right, f32x4.sub(both, upper));
      addToFour(row + up, next + up, left, right, upper);
    }
  }
}


@inline
function addToFour(row: usize, next: usize, left: usize, right: usize, values: v128): void {
  addTo(row + left, f32x4.extract_lane(values, 0));
  addTo(row + right, f32x4.extract_lane(values, 1));
  addTo(next + left, f32x4.extract_lane(values, 2));
  addTo(next + right, f32x4.extract_lane(values, 3));
}

export function addToNearest(
  grid: Grid,
  samples: Samples,
  round: i32,
  task: i32,
  _thread: i32,
): void {
  visitNodes(grid, samples, tileOf(samples, round, task), Visit.AddToNearest);
}

/** Samples that crowd together share their weight. */
export function share(grid: Grid, samples: Samples, tile: i32, _thread: i32): void {
  visitNodes(grid, samples, tile, Visit.ShareWithNearest);
}

export function addDensity(
  grid: Grid,
  samples: Samples,
  round: i32,
  task: i32,
  _thread: i32,
): void {
  visitNodes(grid, samples, tileOf(samples, round, task), Visit.AddLinearly);
}
