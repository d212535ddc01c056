// From a frame to its Rytov phase, and from that to samples of the volume's spectrum. A task takes a view.
// A buffer holds a padded frame, [row, re/im, column], or its spectrum, [column, re/im, row].
import { madd, nmadd } from '../linalg/simd';
import { angleOf, cosineOf, logarithm, TURN } from './functions';
import { level } from './level';
import { transformPlane } from './planes';
import { Camera, Grid, padded, Sample, Samples, STEPS, TILE_X, TILE_Z, View } from './records';
import { unwrap } from './unwrap';

/** Amplitudes below this share of the incident one are taken at it, so that a dark pixel cannot swamp the rest. */
@inline
const DARKEST: f32 = 0.02;

/** A shadow is where the phase is above this share of its peak. */
@inline
const SHADOW: f32 = 0.15;


@inline
function viewAt(views: usize, index: i32): View {
  return changetype<View>(views + offsetof<View>() * index);
}


@inline
function signedMode(index: i32, count: i32): f32 {
  return <f32>(2 * index < count ? index : index - count);
}

/** The wavenumber along the camera's axis of the wave that a frame holds at (u, v), or 0 if the lens stops it. */
@inline
function axialOf(view: View, u: f32, v: f32): f32 {
  const k = view.wavenumber,
    wholeU = u + k * view.beamU,
    wholeV = v + k * view.beamV,
    across = wholeU * wholeU + wholeV * wholeV;
  return across < view.pupil * view.pupil ? sqrt(k * k - across) : 0;
}

function transformFrame(camera: Camera, inverse: bool, from: usize, thread: i32): usize {
  const spare = otherBuffer(camera, from, thread),
    width = camera.width,
    height = camera.height;
  return inverse
    ? transformPlane(width, height, camera.widthRoots, camera.heightRoots, true, from, spare)
    : transformPlane(height, width, camera.heightRoots, camera.widthRoots, false, from, spare);
}


@inline
function otherBuffer(camera: Camera, buffer: usize, thread: i32): usize {
  const first = camera.scratch + camera.bufferBytes * 2 * thread;
  return buffer == first ? first + camera.bufferBytes : first;
}

/** Fills a line beyond its `count` values with a ramp from the last to the first. */
function bridge(line: usize, step: usize, count: i32, length: i32): void {
  const last = load<f32>(line + step * (count - 1)),
    slope = (load<f32>(line) - last) / <f32>(length - count + 1);
  for (let i = count; i < length; i++)
    store<f32>(line + step * i, last + slope * <f32>(i - count + 1));
}

/** The padding joins opposite edges, so an object that crosses the frame gets no false end. */
function spectrumOf(camera: Camera, buffer: usize, thread: i32): usize {
  const part: usize = 4 * padded(camera.width);
  for (let line = 0; line < 2 * camera.rows; line++)
    bridge(buffer + part * line, 4, camera.columns, camera.width);
  for (let at: usize = 0; camera.rows < camera.height && at < 2 * part; at += 4)
    bridge(buffer + at, 2 * part, camera.rows, camera.height);
  return transformFrame(camera, false, buffer, thread);
}

/** The field `view.shift` further along the beam. */
function carried(camera: Camera, view: View, thread: i32): usize {
  const buffer = camera.scratch + camera.bufferBytes * 2 * thread;
  let part: usize = 4 * padded(camera.width);
  for (let row = 0, from = view.frame; row < camera.rows; row++) {
    for (let column = 0, to = buffer + part * 2 * row; column < camera.columns; column++) {
      store<f32>(to, load<f32>(from));
      store<f32>(to + part, view.sign * load<f32>(from, 4));
      from += 8;
      to += 4;
    }
  }
  const spectrum = spectrumOf(camera, buffer, thread),
    k = view.wavenumber;
  const scale = f32x4.splat(<f32>1 / <f32>(camera.width * camera.height)),
    height = f32x4.splat(<f32>camera.height),
    least = f32x4.splat(k * k - view.pupil * view.pupil);
  part = 4 * padded(camera.height);
  for (let column = 0; column < camera.width; column++) {
    const u = camera.columnStep * signedMode(column, camera.width);
    const wholeU = u + k * view.beamU;
    const room = f32x4.splat(k * k - wholeU * wholeU),
      start = f32x4.splat(view.shift * (u * view.beamU - k * view.beamW * view.beamW));
    let rows = f32x4(0, 1, 2, 3);
    for (let row = 0, at = spectrum + part * 2 * column; row < camera.height; row += 4, at += 16) {
      const isLate = f32x4.ge(f32x4.add(rows, rows), height);
      const v = f32x4.mul(f32x4.sub(rows, v128.and(height, isLate)), f32x4.splat(camera.rowStep));
      const wholeV = f32x4.add(v, f32x4.splat(k * view.beamV));
      const square = nmadd(wholeV, wholeV, room);
      const axial = f32x4.sqrt(f32x4.pmax(square, least)),
        gain = v128.and(scale, f32x4.gt(square, least));
      const angle = madd(
        axial,
        f32x4.splat(view.shift * view.beamW),
        madd(v, f32x4.splat(view.shift * view.beamV), start),
      );
      const cosine = f32x4.mul(cosineOf(angle), gain),
        sine = f32x4.mul(cosineOf(f32x4.sub(angle, f32x4.splat(TURN / 4))), gain);
      const re = v128.load(at),
        im = v128.load(at + part);
      v128.store(at, nmadd(im, sine, f32x4.mul(re, cosine)));
      v128.store(at + part, madd(re, sine, f32x4.mul(im, cosine)));
      rows = f32x4.add(rows, f32x4.splat(4));
    }
  }
  return transformFrame(camera, true, spectrum, thread);
}

/** The logarithm of the carried field, with its phase unwrapped. */
function rytovPhase(camera: Camera, view: View, thread: i32): usize {
  const field = carried(camera, view, thread),
    part: usize = 4 * padded(camera.width);
  for (let row = 0; row < camera.rows; row++) {
    for (
      let column = 0, at = field + part * 2 * row;
      column < camera.columns;
      column += 4, at += 16
    ) {
      const re = v128.load(at),
        im = v128.load(at + part);
      const power = f32x4.pmax(madd(re, re, f32x4.mul(im, im)), f32x4.splat(DARKEST * DARKEST));
      v128.store(at, f32x4.mul(logarithm(power), f32x4.splat(0.5)));
      v128.store(at + part, angleOf(re, im));
    }
  }
  const scratch = otherBuffer(camera, field, thread);
  const jumps = unwrap(field + part, camera.rows, camera.columns, 2 * part, scratch);
  level(field, camera.rows, camera.columns, 2 * part);
  view.jumps = <f32>(jumps + level(field + part, camera.rows, camera.columns, 2 * part));
  return field;
}

/** The variance of the carried field's amplitude. A clear object shows least of it in focus. */
export function measureContrast(camera: Camera, views: usize, index: i32, thread: i32): void {
  const view = viewAt(views, index);
  const field = carried(camera, view, thread),
    part: usize = 4 * padded(camera.width),
    pixels = <f64>(camera.rows * camera.columns);
  let sum: f64 = 0,
    squares: f64 = 0;
  for (let row = 0; row < camera.rows; row++) {
    for (let column = 0, at = field + part * 2 * row; column < camera.columns; column++, at += 4) {
      const power = load<f32>(at) * load<f32>(at) + load<f32>(at + part) * load<f32>(at + part);
      const excess = <f64>(sqrt(power) - 1);
      sum += excess;
      squares += excess * excess;
    }
  }
  view.contrast = <f32>((squares - (sum * sum) / pixels) / pixels);
}

/** The mean phase of the object's shadow, its middle in pixels, and its spread along a row. */
export function measureShadow(camera: Camera, views: usize, index: i32, thread: i32): void {
  const view = viewAt(views, index),
    part: usize = 4 * padded(camera.width);
  const phase = rytovPhase(camera, view, thread) + part;
  let peak: f32 = 0;
  for (let row = 0; row < camera.rows; row++)
    for (let column = 0; column < camera.columns; column++)
      peak = max(peak, abs(load<f32>(phase + part * 2 * row + 4 * column)));
  let mass: f64 = 1e-30,
    delay: f64 = 0,
    columns: f64 = 0,
    rows: f64 = 0,
    squares: f64 = 0;
  for (let row = 0; row < camera.rows; row++) {
    for (let column = 0; column < camera.columns; column++) {
      const value = load<f32>(phase + part * 2 * row + 4 * column);
      const weight = <f64>max<f32>(abs(value) - SHADOW * peak, 0);
      mass += weight;
      delay += weight * value;
      columns += weight * column;
      rows += weight * row;
      squares += weight * column * column;
    }
  }
  view.delay = <f32>(delay / mass);
  view.column = <f32>(columns / mass);
  view.row = <f32>(rows / mass);
  view.columnVariance = <f32>(squares / mass - (columns / mass) * (columns / mass));
}

/**
 * By the Fourier diffraction theorem, the Rytov phase holds ik² / 2w times the volume's spectrum at the change K
 * of the wave vector, where w is the axial wavenumber. A real volume's spectrum at −K is the conjugate, so only
 * kz ≥ 0 is kept. Without a `spectrum`, the samples are only counted.
 */
@inline
function visitCap(camera: Camera, view: View, grid: Grid, samples: Samples, spectrum: usize): void {
  const part: usize = 4 * padded(camera.height),
    k = view.wavenumber,
    middle = <f32>((grid.side >> 1) - 1),
    reach = middle - 1,
    top = <f32>(grid.depth >> 1) + 0.001;
  for (let column = 0; column < camera.width; column++) {
    const u = camera.columnStep * signedMode(column, camera.width);
    for (let row = 0; row < camera.height; row++) {
      const v = camera.rowStep * signedMode(row, camera.height),
        axial = axialOf(view, u, v);
      const w = axial - k * view.beamW;
      const kx = u * view.xU + v * view.xV + w * view.xW,
        ky = u * view.yU + v * view.yV + w * view.yW,
        kz = u * view.zU + v * view.zV + w * view.zW;
      if (!axial || abs(kx) > reach || abs(ky) > reach || abs(kz) > top) continue;
      const sign: f32 = kz < 0 ? -1 : 1;
      const x = <i32>nearest(<f32>STEPS * (middle + sign * kx)),
        z = <i32>nearest(<f32>STEPS * abs(kz));
      const tile =
        ((<u32>z / STEPS) >> TILE_Z) * samples.tilesAlongX + ((<u32>x / STEPS) >> TILE_X);
      const index = load<u32>(view.cursors + 4 * tile);
      store<u32>(view.cursors + 4 * tile, index + 1);
      if (!spectrum) continue;

      const angle = u * view.cornerU + v * view.cornerV + w * view.cornerW;
      // The cosine and the sine of −angle − π/2.
      const turn = cosineOf(f32x4.add(f32x4.splat(angle), f32x4(TURN / 4, TURN / 2, 0, 0))),
        gain = (view.gain * axial * 2) / (k * k),
        at = spectrum + part * 2 * column + 4 * row;
      const cosine = gain * f32x4.extract_lane(turn, 0),
        sine = gain * f32x4.extract_lane(turn, 1);
      const sample = changetype<Sample>(samples.first + offsetof<Sample>() * index);
      sample.x = x;
      sample.y = <i32>nearest(<f32>STEPS * (middle + sign * ky));
      sample.z = z;
      sample.restRe = sample.re = load<f32>(at) * cosine - load<f32>(at + part) * sine;
      sample.restIm = sample.im = sign * (load<f32>(at) * sine + load<f32>(at + part) * cosine);
      sample.obliquity = axial / k;
      // Rytov's error grows with the angle of scattering. This is the squared cosine of half of it.
      const ahead: f32 = 1 - (u * u + v * v + w * w) / (4 * k * k);
      const trust = sample.obliquity * ahead * ahead;
      sample.weight = trust * trust;
    }
  }
}

export function countSamples(
  camera: Camera,
  views: usize,
  grid: Grid,
  samples: Samples,
  index: i32,
  _thread: i32,
): void {
  visitCap(camera, viewAt(views, index), grid, samples, 0);
}

export function takeSamples(
  camera: Camera,
  views: usize,
  grid: Grid,
  samples: Samples,
  index: i32,
  thread: i32,
): void {
  const view = viewAt(views, index);
  visitCap(
    camera,
    view,
    grid,
    samples,
    spectrumOf(camera, rytovPhase(camera, view, thread), thread),
  );
}
