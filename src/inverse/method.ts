// What an inversion method is, and how its options are described.
import type { Measurement, Medium, Report, TaskOptions } from '../core/types.js';

export interface Answer {
  medium: Medium;
  /** From an iterative method. */
  report?: Report;
}

/** It gets options that have passed their checks. */
export type Invert<Options> = (
  measurement: Measurement,
  options: Options & TaskOptions,
) => Promise<Answer>;

export interface OptionSpec {
  /** What the flag takes; a `medium` is named by its file. */
  kind: 'switch' | 'number' | 'count' | 'medium';
  /** The word for that value in the help. */
  value?: string;
  help: string;
  check?(name: string, value: never): void;
}

export interface Method<Options> {
  summary: string;
  options: Record<keyof NoInfer<Options>, OptionSpec>;
  /** One sample takes long enough to be worth a thread. */
  slow?: boolean;
  /** Its code is loaded on first use. */
  load(): Promise<Invert<Options>>;
}
