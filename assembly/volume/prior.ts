// ADMM for total variation and bounds, on a periodic grid. Each split variable is kept with its multiplier added,
// so that the shrunk or clamped value and the multiplier both follow from it.
import { loadVector, madd, nmadd, storeVector, VECTOR } from '../linalg/simd';
import { planeBytes, transformSquare } from './planes';
import { Grid, Prior } from './records';

/** Over-relaxation, which about halves the iterations. */
@inline
const RELAXATION: f32 = 1.6;


@inline
function rowIndex(grid: Grid, z: i32, y: i32): usize {
  return ((z + grid.slices) % grid.slices) * grid.size + ((y + grid.size) % grid.size);
}


@inline
function clamped(value: v128, lower: v128, upper: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, lower), upper);
}

/** Twice the shrunk value less the variable, for one part of the gradient. */
@inline
function reflected(state: usize, row: usize, part: usize): v128 {
  const value = loadVector(state + part * row),
    shrinkage = loadVector(state + 4 * row);
  return f32x4.sub(f32x4.mul(f32x4.add(shrinkage, shrinkage), value), value);
}

/** Puts the right-hand side of the next solve in the volume's place. */
export function pull(grid: Grid, prior: Prior, z: i32, thread: i32): void {
  const row: usize = 4 * grid.size,
    alongX = grid.scratch + grid.bufferBytes * 2 * thread + 32;
  const stiffness = f32x4.splat(prior.stiffness),
    tether = f32x4.splat(prior.tether),
    aspect = f32x4.splat(prior.aspect),
    lower = f32x4.splat(prior.lower),
    upper = f32x4.splat(prior.upper);
  for (let y = 0; y < grid.size; y++) {
    const at = row * rowIndex(grid, z, y);
    const here = prior.state + 5 * at,
      before = prior.state + row * 5 * rowIndex(grid, z, y - 1),
      below = prior.state + row * 5 * rowIndex(grid, z - 1, y),
      target = prior.target + at,
      to = prior.volume + at;
    for (let x: usize = 0; x < row; x += VECTOR)
      storeVector(alongX + x, reflected(here + x, row, 0));
    store<f32>(alongX - 4, load<f32>(alongX + row - 4));
    for (let x: usize = 0; x < row; x += VECTOR) {
      const inX = f32x4.sub(loadVector(alongX + x - 4), loadVector(alongX + x)),
        inY = f32x4.sub(reflected(before + x, row, 1), reflected(here + x, row, 1)),
        inZ = f32x4.sub(reflected(below + x, row, 2), reflected(here + x, row, 2));
      const free = loadVector(here + 3 * row + x),
        bound = clamped(free, lower, upper);
      const tied = madd(f32x4.sub(f32x4.add(bound, bound), free), tether, loadVector(target + x));
      storeVector(to + x, madd(madd(inZ, aspect, f32x4.add(inX, inY)), stiffness, tied));
    }
  }
}

/** Divides a plane's spectrum by the samples' density and the penalties. With a `boost`, multiplies it by that times the density, up to 1. */
export function filterPlane(grid: Grid, prior: Prior, boost: i32, plane: i32, thread: i32): void {
  const size = grid.size,
    row: usize = 4 * size,
    curvature = prior.curvature,
    values = grid.planes + planeBytes(grid) * plane,
    spectrum = grid.scratch + grid.bufferBytes * 2 * thread;
  // The planes of negative kz are left out, so the others count twice.
  const copies: f32 = plane == 0 || 2 * plane == grid.slices ? 1 : 2;
  const scale = f32x4.splat(copies / (<f32>(size * size) * <f32>grid.slices)),
    stiffness = f32x4.splat(prior.stiffness);
  const slope = f32x4.mul(scale, f32x4.splat(<f32>boost));
  const inZ = prior.aspect * prior.aspect * load<f32>(prior.depthCurvature + 4 * plane);
  transformSquare(grid, false, values, spectrum);
  for (let kx = 0; kx < size; kx++) {
    const at = spectrum + row * 2 * kx,
      density = prior.density + row * (plane * size + kx);
    const floor = f32x4.splat(
      prior.tether + prior.stiffness * (inZ + load<f32>(curvature + 4 * kx)),
    );
    if (!boost)
      for (let y: usize = 0; y < row; y += VECTOR) {
        const penalty = madd(loadVector(curvature + y), stiffness, floor);
        const gain = f32x4.div(
          scale,
          f32x4.add(f32x4.pmin(loadVector(density + y), f32x4.splat(1)), penalty),
        );
        storeVector(at + y, f32x4.mul(loadVector(at + y), gain));
        storeVector(at + row + y, f32x4.mul(loadVector(at + row + y), gain));
      }
    else
      for (let y: usize = 0; y < row; y += VECTOR) {
        const gain = f32x4.pmin(f32x4.mul(loadVector(density + y), slope), scale);
        storeVector(at + y, f32x4.mul(loadVector(at + y), gain));
        storeVector(at + row + y, f32x4.mul(loadVector(at + row + y), gain));
      }
  }
  transformSquare(grid, true, spectrum, values);
}


@inline
function relaxed(value: v128, shrinkage: v128, slope: v128, relaxation: v128): v128 {
  return madd(nmadd(value, shrinkage, slope), relaxation, value);
}

/** Moves the split variables towards the volume that was just solved for. */
export function shrink(grid: Grid, prior: Prior, z: i32, thread: i32): void {
  const row: usize = 4 * grid.size,
    copy = grid.scratch + grid.bufferBytes * 2 * thread;
  const relaxation = f32x4.splat(RELAXATION),
    threshold = f32x4.splat(prior.threshold),
    aspect = f32x4.splat(prior.aspect),
    lower = f32x4.splat(prior.lower),
    upper = f32x4.splat(prior.upper);
  for (let y = 0; y < grid.size; y++) {
    const at = row * rowIndex(grid, z, y);
    const here = prior.volume + at,
      after = prior.volume + row * rowIndex(grid, z, y + 1),
      above = prior.volume + row * rowIndex(grid, z + 1, y);
    for (let x: usize = 0; x < row; x += VECTOR) storeVector(copy + x, loadVector(here + x));
    store<f32>(copy + row, load<f32>(here));
    for (let x: usize = 0, state = prior.state + 5 * at; x < row; x += VECTOR, state += VECTOR) {
      const value = loadVector(here + x),
        shrinkage = loadVector(state + 4 * row),
        free = loadVector(state + 3 * row);
      const slopeX = f32x4.sub(loadVector(copy + x + 4), value),
        slopeY = f32x4.sub(loadVector(after + x), value),
        slopeZ = f32x4.mul(f32x4.sub(loadVector(above + x), value), aspect);
      const inX = relaxed(loadVector(state), shrinkage, slopeX, relaxation),
        inY = relaxed(loadVector(state + row), shrinkage, slopeY, relaxation),
        inZ = relaxed(loadVector(state + 2 * row), shrinkage, slopeZ, relaxation);
      const length = f32x4.sqrt(madd(inX, inX, madd(inY, inY, f32x4.mul(inZ, inZ))));
      const divisor = f32x4.pmax(length, threshold);
      storeVector(state, inX);
      storeVector(state + row, inY);
      storeVector(state + 2 * row, inZ);
      storeVector(
        state + 3 * row,
        madd(f32x4.sub(value, clamped(free, lower, upper)), relaxation, free),
      );
      storeVector(state + 4 * row, f32x4.div(f32x4.sub(divisor, threshold), divisor));
    }
  }
}
