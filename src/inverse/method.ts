// What an inversion method is, and how its options are described.
import type { Measurement, Medium, Report, TaskOptions } from '../core/types.js';
import type { MisfitShare } from './misfit/share.js';

export interface Answer {
  medium: Medium;
  /** From an iterative method. */
  report?: Report;
}

/** How far a waveform inversion has come. Media are [channel, y, x]. */
export interface Position {
  stage: number | 'polish';
  /** Of that stage. */
  iteration: number;
  /** The medium at the stage's start, and now. */
  start: Float64Array;
  x: Float64Array;
  history: number[];
}

/** What a job gives a slow method, besides the user's options. */
export interface RunOptions extends TaskOptions {
  /** Other threads that may share its solves. */
  helpers?: MisfitShare[];
  /** From which to resume. */
  position?: Position;
  onPosition?(position: Position): Promise<void>;
}

/** It gets options that have passed their checks. */
export type Invert<Options> = (
  measurement: Measurement,
  options: Options & RunOptions,
) => Promise<Answer>;

export interface OptionSpec {
  /** What the flag takes; a `medium` is named by its file. */
  kind: 'switch' | 'number' | 'count' | 'name' | 'medium';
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
  /** It can do without the phase of the data. */
  phaseless?: boolean;
  /** Its code is loaded on first use. */
  load(): Promise<Invert<Options>>;
}

/** The options that all methods share. */
export interface GridOptions {
  /** Nodes a side. By default that of `initial`, or else enough for the highest frequency. */
  size?: number;
  /** Also recover `etaImag`. For fbp and fwi it is true by default in a lossy background, or if `initial` has it. */
  absorbing?: boolean;
}
