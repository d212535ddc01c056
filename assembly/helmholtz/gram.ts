// Scattering data without fields. For incident waves E and Y = −L⁻¹VE, the matrix of
// EᵀV(E + scattered field) is EᵀVE − YᵀD⁻¹Y: one outer product per node for each term. Fronts are
// often tiny, so the products wait in a queue until there are enough to fill the tiles.
import { clearRow, copyRow, loadImag, scaleRow, squaredNorm } from './lanes';
import { Front, Grid, planeBytes, potentialAt, word } from './layout';
import { subtractProduct } from './tile';

/** A sum of outer products, of a row's source columns with its receiver columns. */
@unmanaged
export class Gram {
  /** Complex [source column, receiver column]. */
  sum: usize;
  sourceBytes: u32;
  receiverBytes: u32;
  /** Where a row's receiver columns start. If 0 they are the source columns: the sum is symmetric. */
  receiverStart: u32;
  capacity: u32;
  /** Each has `capacity` entries: a source row, then a receiver row. */
  realQueue: usize;
  complexQueue: usize;
  realCount: u32;
  complexCount: u32;
  /** The squared norm of the largest outer product. A small pivot makes one that others cancel. */
  largest: f32;
}

function flush<T>(gram: Gram, complex: bool): void {
  const planes: usize = complex ? 2 : 1;
  const queue = complex ? gram.complexQueue : gram.realQueue;
  const stride = planes * (gram.sourceBytes + gram.receiverBytes);
  const imag: usize = complex ? stride / 2 : 0;
  subtractProduct<T>(
    gram.sum,
    gram.sourceBytes / sizeof<T>(),
    gram.receiverBytes,
    gram.receiverStart == 0,
    queue,
    stride,
    imag,
    queue + gram.sourceBytes,
    stride,
    imag,
    complex ? gram.complexCount : gram.realCount,
  );
  if (complex) gram.complexCount = 0;
  else gram.realCount = 0;
}

/** Queues sum −= (re + i·im) · rowᵀ row. */
function enqueue<T>(gram: Gram, row: usize, bytes: usize, complex: bool, re: T, im: T): void {
  const sourceBytes: usize = gram.sourceBytes;
  const receiverBytes: usize = gram.receiverBytes;
  const plane = sourceBytes + receiverBytes;
  const receivers = row + gram.receiverStart;
  if (complex) {
    const entry = gram.complexQueue + 2 * plane * gram.complexCount;
    copyRow(entry, row, sourceBytes);
    copyRow(entry + plane, row + bytes, sourceBytes);
    copyRow(entry + sourceBytes, receivers, receiverBytes);
    copyRow(entry + sourceBytes + plane, receivers + bytes, receiverBytes);
    scaleRow<T>(entry + sourceBytes, entry + sourceBytes, plane, re, im, receiverBytes);
    if (++gram.complexCount == gram.capacity) flush<T>(gram, true);
  } else {
    const entry = gram.realQueue + plane * gram.realCount;
    copyRow(entry, row, sourceBytes);
    scaleRow<T>(entry + sourceBytes, receivers, 0, re, im, receiverBytes);
    if (++gram.realCount == gram.capacity) flush<T>(gram, false);
  }
}

/**
 * Turns the pivots' rows from incident waves into right-hand sides, −V times them. Rows where V is 0
 * need not be set. With a `gram` the waves are real, and their term EᵀVE joins it.
 */
export function induce<T>(
  front: Front,
  rows: usize,
  bytes: usize,
  imag: usize,
  grid: Grid,
  left: u32,
  bottom: u32,
  gram: Gram,
): void {
  for (let k: usize = 0; k < front.pivots; k++) {
    const row = rows + 2 * bytes * k;
    const potential = potentialAt(
      grid,
      left + word(front.nodes, 2 * k),
      bottom + word(front.nodes, 2 * k + 1),
    );
    const re = -load<f64>(potential);
    const im = -load<f64>(potential, 8);
    if (re == 0 && im == 0) {
      clearRow(row, bytes + imag);
      continue;
    }
    if (changetype<usize>(gram)) {
      clearRow(row + bytes, imag);
      enqueue<T>(gram, row, bytes, im != 0, <T>re, <T>im);
    }
    scaleRow<T>(row, row, imag, <T>re, <T>im, bytes);
  }
}


@inline
function partNorm<T>(row: usize, imag: usize, bytes: usize): f64 {
  return squaredNorm<T>(row, bytes) + (imag ? squaredNorm<T>(row + imag, bytes) : 0);
}

/** Adds the term −YᵀD⁻¹Y of a front's forward-substituted pivot rows. */
export function collect<T>(
  front: Front,
  panel: usize,
  complex: bool,
  rows: usize,
  bytes: usize,
  gram: Gram,
): void {
  const imag = complex ? planeBytes<T>(front) : 0;
  for (let k: usize = 0; k < front.pivots; k++) {
    const inverse = panel + k * (planeBytes<T>(front) + imag + sizeof<T>());
    const row = rows + 2 * bytes * k;
    const re = load<T>(inverse);
    const im = loadImag<T>(inverse, imag);
    const sources = partNorm<T>(row, complex ? bytes : 0, gram.sourceBytes);
    const receivers = gram.receiverStart
      ? partNorm<T>(row + gram.receiverStart, complex ? bytes : 0, gram.receiverBytes)
      : sources;
    gram.largest = max(gram.largest, <f32>(sources * receivers * <f64>(re * re + im * im)));
    enqueue<T>(gram, row, bytes, complex, re, im);
  }
}

function mirror<T>(gram: Gram): void {
  const bytes: usize = gram.receiverBytes;
  for (let i: usize = 0; i < bytes / sizeof<T>(); i++) {
    for (let j: usize = 0; j < i; j++) {
      const lower = gram.sum + 2 * bytes * i + j * sizeof<T>();
      const upper = gram.sum + 2 * bytes * j + i * sizeof<T>();
      store<T>(lower, load<T>(upper));
      store<T>(lower + bytes, load<T>(upper + bytes));
    }
  }
}

/** Completes the sum. Returns its cancellation: the norm of its largest term over its own. */
export function finish<T>(gram: Gram): f64 {
  flush<T>(gram, false);
  flush<T>(gram, true);
  if (!gram.receiverStart) mirror<T>(gram);
  if (gram.largest == 0) return 0;
  const bytes = <usize>2 * gram.receiverBytes * (gram.sourceBytes / sizeof<T>());
  return sqrt(<f64>gram.largest / squaredNorm<T>(gram.sum, bytes));
}
