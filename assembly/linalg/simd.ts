// A vector has four float32 lanes, or eight in the wide build. There scripts/build/widen.js doubles every operation
// on what `loadVector` gave. So a vector must not leave its function, and a shuffle acts on each half alone.

@inline
export const WIDE: bool = isDefined(EIGHT_LANES);

/** Its bytes. */
@inline
export const VECTOR: usize = WIDE ? 32 : 16;

export function lanes(): usize {
  return VECTOR / 4;
}

/** An alignment that nothing else has, by which widen.js knows a vector. */
@inline
const MARK: usize = WIDE ? 2 : 16;

/** Only four lanes, unless `whole`. */
@inline
export function loadVector(from: usize, whole: bool = true): v128 {
  return whole ? v128.load(from, 0, MARK) : v128.load(from);
}


@inline
export function storeVector(to: usize, value: v128, whole: bool = true): void {
  if (whole) v128.store(to, value, 0, MARK);
  else v128.store(to, value);
}

/** Four lanes with the same sum. It may overwrite a vector at `scratch`: V8 joins only what ends in a store. */
@inline
export function addHalves<T>(value: v128, scratch: usize): v128 {
  if (!WIDE) return value;
  storeVector(scratch, value);
  return v128.add<T>(v128.load(scratch), v128.load(scratch, 16));
}

/** 32 full bytes, then 32 empty ones. */
const RAMP = memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0], 64);

/** A mask of a vector's first `bytes`, from VECTOR − 32 to 32. */
@inline
export function maskBefore(bytes: usize): v128 {
  return loadVector(RAMP + 32 - bytes);
}

/** a·b + c, fused except in the plain build. */
@inline
export function madd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(a, b, c);
  return f32x4.add(f32x4.mul(a, b), c);
}

/** c − a·b */
@inline
export function nmadd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_nmadd(a, b, c);
  return f32x4.sub(c, f32x4.mul(a, b));
}


@inline
export function sumLanes(a: v128): f32 {
  const pairs = f32x4.add(a, f32x4.shuffle(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}
