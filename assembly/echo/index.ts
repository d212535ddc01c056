// Delay-and-sum on tiles of nodes. Lengths count the steps that a wave travels in one sample.
import { madd } from '../linalg/simd';

export { heapBase } from '../linalg/heap';

const TILE: usize = 16;
/** The bytes of one float for each node of a tile. */
const PLANE: usize = 4 * TILE * TILE;
/** A node takes the nearest of this many times as many samples, which is far quicker than interpolating for each. */
const FINER: usize = 4;
const BOTH_HALVES: u64 = 0x100000001;

/**
 * Writes a plane of travel times, in bytes of a refined trace. `antenna` is its bearing u and its curvature κ = 1 / distance.
 * With q = κ|x|² − 2x·u, the path exceeds that to the centre by q / (1 + √(1 + κq)), which holds for plane waves too.
 */
function writeLeg(antenna: usize, left: f32, bottom: f32, step: f32, reach: f32, leg: usize): void {
  const ux = v128.load32_splat(antenna),
    uy = v128.load32_splat(antenna, 4),
    curvature = v128.load32_splat(antenna, 8);
  const one = f32x4.splat(1),
    zero = f32x4.splat(0),
    steps = f32x4.splat(step),
    bytes = f32x4.splat(8 * <f32>FINER),
    middle = f32x4.mul(bytes, f32x4.splat(reach)),
    last = f32x4.add(middle, middle);
  // Adding 2²³ leaves the nearest integer in a float's lowest bits.
  const rounding = f32x4.splat(8388608);
  for (let column: usize = 0; column < TILE; column += 4) {
    const x = madd(f32x4(0, 1, 2, 3), steps, f32x4.splat(left + step * <f32>column));
    const dx = f32x4.sub(f32x4.mul(curvature, x), ux);
    const across = f32x4.mul(x, f32x4.sub(dx, ux)),
      square = f32x4.mul(dx, dx);
    let y = f32x4.splat(bottom);
    for (let at = leg + 4 * column; at < leg + PLANE; at += 4 * TILE) {
      const dy = f32x4.sub(f32x4.mul(curvature, y), uy);
      const root = f32x4.sqrt(madd(dy, dy, square));
      const excess = f32x4.div(madd(y, f32x4.sub(dy, uy), across), f32x4.add(one, root));
      // A tile may pass the domain's edge.
      const time = f32x4.pmin(f32x4.pmax(madd(excess, bytes, middle), zero), last);
      v128.store(at, i32x4.sub(f32x4.add(time, rounding), rounding));
      y = f32x4.add(y, steps);
    }
  }
}

/** From [time, re/im] to FINER times as many samples, by linear interpolation. Each stands for the step that it starts. */
export function refine(trace: usize, count: usize, fine: usize): void {
  const early = f32x4(0.125, 0.125, 0.375, 0.375),
    late = f32x4(0.625, 0.625, 0.875, 0.875);
  for (let i: usize = 0; i < count; i++) {
    const start = v128.load64_splat(trace + 8 * i);
    const rise = f32x4.sub(v128.load64_splat(trace + 8 * i, 8), start);
    v128.store(fine + 32 * i, madd(early, rise, start));
    v128.store(fine + 32 * i, madd(late, rise, start), 16);
  }
}

/** A pair's samples for two nodes. Their two addresses are summed as the halves of one integer. */
@inline
function samples(there: usize, back: usize, trace: u64): v128 {
  const at = (load<u64>(there) + load<u64>(back) + trace) & ~(7 * BOTH_HALVES);
  return v128.load_lane<u64>(<usize>(at >> 32), v128.load64_zero(<usize>at), 1);
}

/** Two pairs at a time, which halves the work on the tile. */
function addPairs(pairs: usize, legs: usize, trace: usize, bytes: usize, tile: usize): void {
  const a = legs + PLANE * load<u32>(pairs),
    b = legs + PLANE * load<u32>(pairs, 4),
    c = legs + PLANE * load<u32>(pairs, 8),
    d = legs + PLANE * load<u32>(pairs, 12);
  const first = <u64>trace * BOTH_HALVES,
    second = <u64>(trace + bytes) * BOTH_HALVES;
  for (let i: usize = 0; i < PLANE; i += 8) {
    const sum = f32x4.add(samples(a + i, b + i, first), samples(c + i, d + i, second));
    v128.store(tile + 2 * i, f32x4.add(v128.load(tile + 2 * i), sum));
  }
}

/**
 * Adds an even number of refined traces, which had `length` samples, to `image`, [tile's row, tile's column, y, x, re/im].
 * A trace starts 2 `reach` before the echo of the centre. `pairs` is [pair, 2], in `antennas`, and `legs` has room for a plane each.
 */
export function addEchoes(
  size: usize,
  step: f32,
  reach: f32,
  antennas: usize,
  antennaCount: usize,
  pairs: usize,
  pairCount: usize,
  traces: usize,
  length: usize,
  legs: usize,
  image: usize,
): void {
  const middle = <f32>(size - 1) / 2;
  for (let y: usize = 0; y < size; y += TILE) {
    for (let x: usize = 0; x < size; x += TILE, image += 2 * PLANE) {
      const left = step * (<f32>x - middle),
        bottom = step * (<f32>y - middle);
      for (let a: usize = 0; a < antennaCount; a++)
        writeLeg(antennas + 12 * a, left, bottom, step, reach, legs + PLANE * a);
      for (let pair: usize = 0; pair < pairCount; pair += 2)
        addPairs(
          pairs + 8 * pair,
          legs,
          traces + 8 * FINER * length * pair,
          8 * FINER * length,
          image,
        );
    }
  }
}
