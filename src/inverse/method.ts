// What a way to a picture is, and how its options are described.
import type { Warning } from '../core/errors.js';
import type { Medium, Report, TaskOptions } from '../core/types.js';
import type { MisfitWorker } from './misfit/worker.js';
import type { Problem } from './problem.js';
import type { Resuming } from './waveform/continuation.js';

export interface Answer {
  medium: Medium;
  /** From delay-and-sum, [y, x]: the echoes' envelope over its peak. `medium` then gives only the grid. */
  echo?: Float32Array;
  /** How its last iterative method went. */
  report?: Report;
  /** From a cascade, [y, x]: at nine in ten of an object's nodes, the true η lies within this of the answer. */
  errorBar?: Float32Array;
  /** From a cascade: how many stages made its answer. Later ones, if any ran, made it worse. */
  stage?: number;
  /** From `universal`: the answer of the short inversion that its stages corrected. */
  corrected?: Medium;
  /** Its data, if the method has a model of them that the medium only pictures. */
  predicted?: Float32Array;
  /** The method's own reason to doubt it. */
  doubt?: Warning;
}

/** What the driver gives a method, besides the problem. */
export interface Task extends TaskOptions {
  /** An earlier answer, from which to go on. */
  start?: Answer;
  /** Other threads that may share its solves. */
  helpers?: MisfitWorker[];
  /** Gives a waveform inversion on a grid of `size` its checkpoint, and the means to save new ones. */
  resume?(size: number): Resuming;
}

export type Invert<Options> = (problem: Problem<Options>, task: Task) => Promise<Answer>;

export interface OptionSpec {
  /** What the flag takes; a `medium` is named by its file. */
  kind: 'switch' | 'number' | 'count' | 'name' | 'medium';
  /** The word for that value in the help. */
  value?: string;
  help: string;
  check?(name: string, value: never): void;
}

type Reason = string | false | undefined;

export interface Method<Options = object> {
  name: string;
  summary: string;
  options: Record<keyof NoInfer<Options>, OptionSpec>;
  /** It fits the data through the solver. So it is slow, and what its answer leaves unexplained is the data's fault. */
  fitsData?: boolean;
  /** Its picture is no medium, so no simulation can check it. It finds its own doubts. */
  qualitative?: boolean;
  /** Why it cannot take the problem. */
  refuses?(problem: Problem<Options>): Reason;
  /** Why it should not take the problem unasked, while another method can. */
  declines?(problem: Problem<Options & { refine?: boolean }>): Reason;
  /** The options have passed their checks. */
  run(problem: Problem<Options>, task: Task): Promise<Answer>;
}

/** The options that all methods share. */
export interface GridOptions {
  /** Nodes a side. By default that of `initial`, or else enough for the highest frequency. */
  size?: number;
  /** Also recover `etaImag`. For fbp and fwi it is true by default in a lossy background, or if `initial` has it. */
  absorbing?: boolean;
}

export const GRID_OPTIONS: Record<keyof GridOptions, OptionSpec> = {
  size: { kind: 'count', value: 'N', help: 'nodes a side' },
  absorbing: { kind: 'switch', help: 'recover the imaginary part of eta too' },
};
