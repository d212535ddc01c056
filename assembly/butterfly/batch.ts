// One factor applied to 16 vectors at once.
import { COMPLEX, Conjugated, contract, ELEMENT, Plain, Setting } from './lanes';

/** y[child, block, b] = Σ_a x[parent, block, a] w[child, block, a, b], or with conj(w). */
export function multiplyLanes(
  y: usize,
  x: usize,
  w: usize,
  parents: usize,
  children: usize,
  blocks: usize,
  inputs: usize,
  outputs: usize,
  conjugate: bool,
): void {
  const row = outputs * COMPLEX;
  for (let node: usize = 0; node < parents * children; node++) {
    for (let block: usize = 0; block < blocks; block++) {
      const from = x + ((node / children) * blocks + block) * inputs * ELEMENT;
      if (conjugate)
        contract<Conjugated, Setting>(
          y,
          0,
          ELEMENT,
          from,
          0,
          ELEMENT,
          w,
          row,
          COMPLEX,
          1,
          inputs,
          outputs,
        );
      else
        contract<Plain, Setting>(
          y,
          0,
          ELEMENT,
          from,
          0,
          ELEMENT,
          w,
          row,
          COMPLEX,
          1,
          inputs,
          outputs,
        );
      y += outputs * ELEMENT;
      w += inputs * row;
    }
  }
}

/** Reads `lanes` interleaved complex vectors. Steps are counted in complex numbers. */
export function loadLanes(
  x: usize,
  matrix: usize,
  length: usize,
  lanes: usize,
  step: usize,
  laneStep: usize,
): void {
  for (let i: usize = 0; i < length; i++) {
    for (let lane: usize = 0; lane < lanes; lane++) {
      const from = matrix + (i * step + lane * laneStep) * COMPLEX,
        to = x + i * ELEMENT + 4 * lane;
      store<f32>(to, load<f32>(from));
      store<f32>(to, load<f32>(from, 4), 64);
    }
  }
}

/** The inverse of `loadLanes`. */
export function storeLanes(
  x: usize,
  matrix: usize,
  length: usize,
  lanes: usize,
  step: usize,
  laneStep: usize,
): void {
  for (let i: usize = 0; i < length; i++) {
    for (let lane: usize = 0; lane < lanes; lane++) {
      const to = matrix + (i * step + lane * laneStep) * COMPLEX,
        from = x + i * ELEMENT + 4 * lane;
      store<f32>(to, load<f32>(from));
      store<f32>(to, load<f32>(from, 64), 4);
    }
  }
}
