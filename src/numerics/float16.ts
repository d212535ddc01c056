// IEEE 754 binary16, which Node 20 has no array type for. @petamoriken/float16 reads a value 50 times
// as slowly, in 1 µs, which would add 0.4 s to each thread that loads a shipped model.

/** Rounds to nearest; magnitudes from 65520 on become infinite. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const magnitude = Math.min(Math.abs(value), 65536);
  const exponent = Math.max(-14, Math.floor(Math.log2(magnitude)));
  // The mantissa's leading bit, or a carry from rounding, adds into the exponent field.
  return (
    (value < 0 ? 0x8000 : 0) |
    (((exponent + 14) << 10) + Math.round(magnitude * 2 ** (10 - exponent)))
  );
}

const SCALES = /* @__PURE__ */ Float64Array.from(
  { length: 31 },
  (_, exponent) => 2 ** (Math.max(exponent, 1) - 25),
);

export function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const magnitude =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : (exponent ? 1024 + fraction : fraction) * SCALES[exponent];
  return bits & 0x8000 ? -magnitude : magnitude;
}
