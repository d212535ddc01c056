// The steps of which maps are made. Adjoints are those of the real inner product, also for complex values.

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
