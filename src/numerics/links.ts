// The steps of which maps are made. Adjoints are those of the real inner product, also for complex values.
import { combined } from './vectors.js';

export interface LinearLink<In = Float64Array, Out = In> {
  apply(input: In): Out;
  adjoint(output: Out): In;
}

/** A step that is not linear, near one input: its value there, and its derivative. */
export interface Tangent<In = Float64Array, Out = In> extends LinearLink<In, Out> {
  value: Out;
}

/** `first`, and then `second`. */
export function compose<In, Between, Out>(
  first: LinearLink<In, Between>,
  second: LinearLink<Between, Out>,
): LinearLink<In, Out> {
  return {
    apply: (input) => second.apply(first.apply(input)),
    adjoint: (output) => first.adjoint(second.adjoint(output)),
  };
}

/** The sum of two steps from the same input. */
export function added(first: Tangent, second: Tangent): Tangent {
  return {
    value: combined(first.value, 1, second.value),
    apply: (input) => combined(first.apply(input), 1, second.apply(input)),
    adjoint: (output) => combined(first.adjoint(output), 1, second.adjoint(output)),
  };
}
