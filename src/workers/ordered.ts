/**
 * Runs jobs 0 to count − 1 on `lanes`, each lane one job at a time, and yields results in order.
 * Work stays at most `window` jobs ahead of the consumer, which bounds memory.
 * A failure starts no more jobs, and is thrown in its turn, so the results before it are not lost.
 */
export async function* mapOrdered<Lane, Result>(
  lanes: Lane[],
  count: number,
  run: (lane: Lane, index: number) => Promise<Result>,
  window = 3 * lanes.length,
): AsyncGenerator<Result> {
  const idle = [...lanes];
  const results = new Map<number, Result>();
  const errors = new Map<number, unknown>();
  let started = 0;
  let next = 0;
  let stopped = false;
  let wake = (): void => {};

  async function work(lane: Lane, index: number): Promise<void> {
    try {
      results.set(index, await run(lane, index));
      idle.push(lane);
      dispatch();
    } catch (error) {
      errors.set(index, error);
      stopped = true;
    }
    wake();
  }

  function dispatch(): void {
    while (!stopped && idle.length > 0 && started < Math.min(count, next + window)) {
      void work(idle.shift()!, started++);
    }
  }

  try {
    for (; next < count; next++) {
      dispatch();
      while (!results.has(next)) {
        if (errors.has(next)) throw errors.get(next);
        await new Promise<void>((resolve) => (wake = resolve));
      }
      const result = results.get(next)!;
      results.delete(next);
      yield result;
    }
  } finally {
    stopped = true;
  }
}
