// What src/inverse/volume/records.ts writes. Lengths are in steps between nodes.

/** A volume, [z, y, x], and the planes of its spectrum, [kz, kx, re/im, ky], which may be finer. */
@unmanaged
export class Grid {
  size: i32;
  slices: i32;
  /** The lengths of the transforms, across and along z. */
  side: i32;
  depth: i32;
  firstPlane: i32;
  planeCount: i32;
  planes: usize;
  /** [forward/inverse, n, re/im] */
  sideRoots: usize;
  depthRoots: usize;
  /** Factors on the nodes, along x or y and along z. */
  taper: usize;
  depthTaper: usize;
  /** Two buffers for each thread. */
  scratch: usize;
  bufferBytes: usize;
}

/** What the frames share. They are padded to `width` × `height` for their transforms. */
@unmanaged
export class Camera {
  columns: i32;
  rows: i32;
  width: i32;
  height: i32;
  widthRoots: usize;
  heightRoots: usize;
  scratch: usize;
  bufferBytes: usize;
  /** Between the wavenumbers of those transforms. */
  columnStep: f32;
  rowStep: f32;
}

/** Its vectors have parts along the columns, the rows and the camera's axis. */
@unmanaged
export class View {
  /** [row, column, re/im] */
  frame: usize;
  /** For each tile: how many samples the view has there, or where its next one goes. */
  cursors: usize;
  wavenumber: f32;
  /** The largest wavenumber across the camera's axis that the lens passes. */
  pupil: f32;
  beamU: f32;
  beamV: f32;
  beamW: f32;
  /** How far the frame is carried along the beam before its phase is taken. */
  shift: f32;
  /** −1 conjugates the frame. */
  sign: f32;
  /** From the grid's middle node to the first pixel of the carried frame. */
  cornerU: f32;
  cornerV: f32;
  cornerW: f32;
  /** From a wave vector to cells of the finer spectrum. */
  xU: f32;
  xV: f32;
  xW: f32;
  yU: f32;
  yV: f32;
  yW: f32;
  zU: f32;
  zV: f32;
  zW: f32;
  /** A pixel's area over a node's volume. */
  gain: f32;
  // What the kernels find.
  contrast: f32;
  jumps: f32;
  delay: f32;
  column: f32;
  row: f32;
  columnVariance: f32;
}

/** A value of the volume's spectrum. */
@unmanaged
export class Sample {
  /** The first of the four cells that it touches along each axis, in 1 / STEPS. */
  x: i32;
  y: i32;
  z: i32;
  re: f32;
  im: f32;
  /** What the volume leaves unexplained. */
  restRe: f32;
  restIm: f32;
  weight: f32;
  /** The cosine between its wave and the camera's axis. The frame holds the value over this. */
  obliquity: f32;
}

/** The samples, sorted into tiles of the spectrum, [z, x]. */
@unmanaged
export class Samples {
  first: usize;
  /** The index of each tile's first sample, and their count. */
  starts: usize;
  tilesAlongX: i32;
  tilesAlongZ: i32;
  /** [2 · STEPS, 4]: the weights of four cells. */
  window: usize;
  /** Of the samples' weights, at the nodes of the plain spectrum: [kz, kx, ky]. */
  density: usize;
  /** [tile, datum/rest], in float64. */
  energies: usize;
}


@unmanaged
export class Prior {
  volume: usize;
  /** The data's side of the normal equations. */
  target: usize;
  /** [z, y, part, x]. The parts are three of the gradient's split variable, the bound's, and the last shrinkage. */
  state: usize;
  density: usize;
  /** The spectrum of the second difference, along x or y and along z. */
  curvature: usize;
  depthCurvature: usize;
  /** ADMM's penalties on the gradient and on the bound. */
  stiffness: f32;
  tether: f32;
  threshold: f32;
  lower: f32;
  upper: f32;
  /** The step between nodes over that between slices. */
  aspect: f32;
}


@inline
export const STEPS: i32 = 256;

/** A tile's extent in cells, as powers of two. A sample reaches three cells further, so never past the next tile. */
@inline
export const TILE_X: i32 = 3;


@inline
export const TILE_Z: i32 = 2;

/** Rows hold whole vectors of any build. */
@inline
export function padded(count: i32): i32 {
  return (count + 7) & ~7;
}
