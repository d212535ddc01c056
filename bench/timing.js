/** Milliseconds of the fastest call of `work` within `seconds`, after one warm-up call. */
export async function fastest(work, { seconds = 1, atLeast = 3 } = {}) {
  await work();
  const deadline = performance.now() + 1000 * seconds;
  let best = Infinity;
  for (let run = 0; run < atLeast || performance.now() < deadline; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}
