// What an inversion's report says of its progress.
import type { Report } from '../core/types.js';

/** A fit still improves if its last `window` iterations each took this share off the misfit. */
export const IMPROVING = { window: 3, share: 0.015 };

/** Whether it reached its limit with more to gain. */
export function endedEarly({ stop, history }: Report): boolean {
  const [before, now] = [history.at(-1 - IMPROVING.window)!, history.at(-1)!];
  return stop === 'iterations' && now < before * (1 - IMPROVING.share) ** IMPROVING.window;
}
