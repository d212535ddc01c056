// One trial solve, and its residual in float64. With a single right-hand side the lanes run along the
// front instead. `vector` is T [y, x, re/im] on the padded grid with one more node on every side.
import { clearRow, loadImag, multiplyAdd, multiplySubtract, sumLanes } from './lanes';
import { childOf, Factor, factorOf, Front, Grid, planeBytes, potentialAt, word } from './layout';


@inline
function nodeAt<T>(vector: usize, grid: Grid, x: u32, y: u32): usize {
  return vector + 2 * sizeof<T>() * ((y + 1) * (grid.side + 2) + x + 1);
}


@inline
function frontNode<T>(corner: usize, rowBytes: usize, nodes: usize, i: usize): usize {
  return corner + 2 * sizeof<T>() * word(nodes, 2 * i) + rowBytes * word(nodes, 2 * i + 1);
}

/** Signs without a pattern where there is a potential, so that they excite any resonance; else 0. */
@inline
function rightHandSide(grid: Grid, x: u32, y: u32): f64 {
  const potential = potentialAt(grid, x, y);
  if (load<f64>(potential) == 0 && load<f64>(potential, 8) == 0) return 0;
  let hash: u32 = ((y << 16) + x + 1) * 0x9e3779b1;
  hash = (hash ^ (hash >> 15)) * 0x85ebca6b;
  return <f64>(((<i32>hash) >> 31) | 1);
}

export function startProbe<T>(grid: Grid, vector: usize): void {
  memory.fill(vector, 0, 2 * sizeof<T>() * (grid.side + 2) * (grid.side + 2));
  for (let y: u32 = 0; y < grid.side; y++) {
    for (let x: u32 = 0; x < grid.side; x++)
      store<T>(nodeAt<T>(vector, grid, x, y), <T>rightHandSide(grid, x, y));
  }
}

/** Fills the two planes of `scratch` with the front's values from `first` on, and zeros. */
@inline
function gather<T>(
  front: Front,
  first: usize,
  corner: usize,
  rowBytes: usize,
  scratch: usize,
): void {
  const plane = planeBytes<T>(front);
  const nodes = front.nodes;
  clearRow(scratch, 2 * plane);
  for (let i = first, order: usize = front.order; i < order; i++) {
    const node = frontNode<T>(corner, rowBytes, nodes, i);
    store<T>(scratch + i * sizeof<T>(), load<T>(node));
    store<T>(scratch + i * sizeof<T>() + plane, load<T>(node, sizeof<T>()));
  }
}

/** Applies this front's part of D⁻¹L⁻¹. */
function probeForward<T>(
  front: Front,
  panel: usize,
  complex: bool,
  grid: Grid,
  left: u32,
  bottom: u32,
  vector: usize,
  scratch: usize,
): void {
  const plane = planeBytes<T>(front);
  const imag = complex ? plane : 0;
  const corner = nodeAt<T>(vector, grid, left, bottom);
  const rowBytes: usize = 2 * sizeof<T>() * (grid.side + 2);
  const nodes = front.nodes;
  gather<T>(front, 0, corner, rowBytes, scratch);
  for (let k: usize = 0; k < front.pivots; k++, panel += plane + imag) {
    const diagonal = k * sizeof<T>();
    const re = load<T>(scratch + diagonal);
    const im = load<T>(scratch + diagonal + plane);
    const inverseRe = load<T>(panel + diagonal);
    const inverseIm = loadImag<T>(panel + diagonal, imag);
    const node = frontNode<T>(corner, rowBytes, nodes, k);
    store<T>(node, re * inverseRe - im * inverseIm);
    store<T>(node, re * inverseIm + im * inverseRe, sizeof<T>());
    const a = v128.splat<T>(re);
    const b = v128.splat<T>(im);
    for (let j = diagonal & ~15; j < plane; j += 16) {
      const x = v128.load(panel + j);
      let real = multiplySubtract<T>(a, x, v128.load(scratch + j));
      let imaginary = multiplySubtract<T>(b, x, v128.load(scratch + plane + j));
      if (complex) {
        const y = v128.load(panel + plane + j);
        real = multiplyAdd<T>(b, y, real);
        imaginary = multiplySubtract<T>(a, y, imaginary);
      }
      v128.store(scratch + j, real);
      v128.store(scratch + plane + j, imaginary);
    }
  }
  for (let i: usize = front.pivots, order: usize = front.order; i < order; i++) {
    const node = frontNode<T>(corner, rowBytes, nodes, i);
    store<T>(node, load<T>(scratch + i * sizeof<T>()));
    store<T>(node, load<T>(scratch + i * sizeof<T>() + plane), sizeof<T>());
  }
}

/** Applies this front's part of L⁻ᵀ. */
function probeBackward<T>(
  front: Front,
  panel: usize,
  complex: bool,
  grid: Grid,
  left: u32,
  bottom: u32,
  vector: usize,
  scratch: usize,
): void {
  const plane = planeBytes<T>(front);
  const corner = nodeAt<T>(vector, grid, left, bottom);
  const rowBytes: usize = 2 * sizeof<T>() * (grid.side + 2);
  gather<T>(front, front.pivots, corner, rowBytes, scratch);
  for (let k: usize = front.pivots; k-- > 0;) {
    const row = panel + k * (complex ? 2 * plane : plane);
    const diagonal = k * sizeof<T>();
    let real = i32x4.splat(0),
      imaginary = real,
      realPart = real,
      imaginaryPart = real;
    // Downwards, so that the value stored last is read last.
    for (let j = plane; j > diagonal;) {
      j -= 16;
      const a = v128.load(scratch + j);
      const b = v128.load(scratch + plane + j);
      const x = v128.load(row + j);
      real = multiplyAdd<T>(a, x, real);
      imaginary = multiplyAdd<T>(b, x, imaginary);
      if (complex) {
        const y = v128.load(row + plane + j);
        realPart = multiplySubtract<T>(b, y, realPart);
        imaginaryPart = multiplyAdd<T>(a, y, imaginaryPart);
      }
    }
    const node = frontNode<T>(corner, rowBytes, front.nodes, k);
    const re = load<T>(node) - sumLanes<T>(v128.add<T>(real, realPart));
    const im = load<T>(node, sizeof<T>()) - sumLanes<T>(v128.add<T>(imaginary, imaginaryPart));
    store<T>(node, re);
    store<T>(node, im, sizeof<T>());
    store<T>(scratch + diagonal, re);
    store<T>(scratch + diagonal + plane, im);
  }
}

function forwardWithin<T>(
  front: Front,
  factor: Factor,
  grid: Grid,
  x: u32,
  y: u32,
  vector: usize,
  scratch: usize,
  inMedium: bool,
): void {
  if (factor.empty && inMedium) return;
  for (let i: usize = 0; i < front.childCount; i++) {
    const child = childOf(front, i);
    forwardWithin<T>(
      child.front,
      factorOf(factor, i),
      grid,
      x + child.x,
      y + child.y,
      vector,
      scratch,
      inMedium,
    );
  }
  probeForward<T>(front, factor.panel, factor.complex != 0, grid, x, y, vector, scratch);
}

function backwardWithin<T>(
  front: Front,
  factor: Factor,
  grid: Grid,
  x: u32,
  y: u32,
  vector: usize,
  scratch: usize,
): void {
  probeBackward<T>(front, factor.panel, factor.complex != 0, grid, x, y, vector, scratch);
  for (let i: usize = 0; i < front.childCount; i++) {
    const child = childOf(front, i);
    backwardWithin<T>(
      child.front,
      factorOf(factor, i),
      grid,
      x + child.x,
      y + child.y,
      vector,
      scratch,
    );
  }
}

/** Solves in place. A right-hand side that lies `inMedium` is zero in the empty boxes. */
export function solveProbe<T>(
  root: Front,
  factor: Factor,
  grid: Grid,
  vector: usize,
  scratch: usize,
  inMedium: bool,
): void {
  forwardWithin<T>(root, factor, grid, 0, 0, vector, scratch, inMedium);
  backwardWithin<T>(root, factor, grid, 0, 0, vector, scratch);
}


@inline
function loadComplex<T>(node: usize): v128 {
  if (sizeof<T>() == 4) return f64x2.promote_low_f32x4(v128.load64_zero(node));
  return v128.load(node);
}


@inline
function times(a: v128, b: v128): v128 {
  const crossed = f64x2.mul(f64x2.shuffle(a, a, 1, 1), f64x2.shuffle(b, b, 1, 0));
  return f64x2.add(f64x2.mul(f64x2.shuffle(a, a, 0, 0), b), f64x2.mul(crossed, f64x2(-1, 1)));
}


@inline
function weighRow<T>(weights: usize, node: usize, real: bool, sum: v128): v128 {
  const left = loadComplex<T>(node - 2 * sizeof<T>());
  const middle = loadComplex<T>(node);
  const right = loadComplex<T>(node + 2 * sizeof<T>());
  if (real) {
    let row = f64x2.mul(v128.load64_splat(weights), left);
    row = multiplyAdd<f64>(v128.load64_splat(weights, 16), middle, row);
    return f64x2.add(sum, multiplyAdd<f64>(v128.load64_splat(weights, 32), right, row));
  }
  const outer = f64x2.add(times(v128.load(weights), left), times(v128.load(weights, 32), right));
  return f64x2.add(sum, f64x2.add(outer, times(v128.load(weights, 16), middle)));
}

/**
 * ‖u‖·‖b − Au‖ / |uᵀb| for the solution u in `vector`: to first order, a bound on uᵀb's relative error.
 * `residual`, laid out like it, receives b − Au.
 */
export function probeError<T>(grid: Grid, vector: usize, residual: usize): f64 {
  const rowBytes: usize = 2 * sizeof<T>() * (grid.side + 2);
  const inner = grid.classCount >> 1;
  let uu = f64x2.splat(0),
    rr = uu,
    ub = uu;
  for (let y: u32 = 0; y < grid.side; y++) {
    const classY = word(grid.classes, y);
    for (let x: u32 = 0; x < grid.side; x++) {
      const classX = word(grid.classes, x);
      const weights = grid.stencil + 144 * (classY * grid.classCount + classX);
      const real = classY == inner && classX == inner && load<f64>(weights, 72) == 0;
      const node = nodeAt<T>(vector, grid, x, y);
      const u = loadComplex<T>(node);
      let product = times(v128.load(potentialAt(grid, x, y)), u);
      product = weighRow<T>(weights, node - rowBytes, real, product);
      product = weighRow<T>(weights + 48, node, real, product);
      product = weighRow<T>(weights + 96, node + rowBytes, real, product);
      const given = rightHandSide(grid, x, y);
      const r = f64x2.sub(f64x2(given, 0), product);
      store<T>(node - vector + residual, <T>f64x2.extract_lane(r, 0));
      store<T>(node - vector + residual, <T>f64x2.extract_lane(r, 1), sizeof<T>());
      rr = multiplyAdd<f64>(r, r, rr);
      uu = multiplyAdd<f64>(u, u, uu);
      ub = multiplyAdd<f64>(f64x2.splat(given), u, ub);
    }
  }
  if (sumLanes<f64>(rr) == 0) return 0;
  return sqrt((sumLanes<f64>(uu) * sumLanes<f64>(rr)) / sumLanes<f64>(f64x2.mul(ub, ub)));
}
