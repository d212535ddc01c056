// The values that cross module and worker boundaries. All but Dataset are plain, cloneable data.
// Δu + ω²(1 + η)u = 0 with time dependence exp(−iωt) and ω = 2πf / speed.
import type { Warning } from './errors.js';
import type { Premises } from './premises.js';

export type Point = [x: number, y: number];

/** A square region. Without one, lengths are in units of its side and it is centred on 0. */
export interface Domain {
  side: number;
  centre?: Point;
  /** The object lies within this distance of the centre. */
  radius?: number;
  /** Present when lengths are in metres, frequencies in hertz and speeds in metres a second. */
  unit?: 'm';
}

/** A contrast on the nodes centre + side · (i / (size − 1) − 0.5). */
export interface Medium {
  size: number;
  /** [y, x], both ascending. */
  eta: Float32Array;
  /** [y, x]. Positive values absorb. */
  etaImag?: Float32Array;
  /** [y, x], over the background's. η then still gives the speed of sound, c₀ / √(1 + η). */
  density?: Float32Array;
  /** Makes it a dielectric, which has η at this frequency, and at others the same permittivity and conductivity. */
  referenceFrequency?: number;
  /** [y, x]. The fraction of the bath that a dielectric displaces. The rest varies with frequency as the bath does. */
  displaced?: Float32Array;
  /** [y, x]. How much of a dielectric's permittivity relaxes as that of water does. */
  relaxation?: Float32Array;
  domain?: Domain;
}

/** A contrast in three dimensions. Each slice has the nodes of a `Medium`, and the slices are centred on z = 0. */
export interface Volume {
  size: number;
  slices: number;
  slicePitch: number;
  /** [z, y, x], all ascending. */
  eta: Float32Array;
  domain: Domain;
}

/** Plane waves towards the angles 2πj / angles, received at the same angles. */
export interface Ring {
  frequencies: number[];
  angles: number;
  /** The receivers' distance from the centre; Infinity for far-field data. */
  radius: number;
}

/** What an inversion should know of a measurement, besides its geometry. */
export interface Conditions extends Premises {
  /** The misfit that a good answer may leave, noise aside; 0.1 by default. */
  tolerance?: number;
  /** The complex factors that an inversion has still to find: one for each frequency, or for each antenna too. */
  calibrate?: 'source' | 'antennas';
  /** Those factors multiply the total field. `data` hold the scattered field under a first guess at them. */
  fromTotal?: boolean;
  /** A medium that is known to be in place. `data` include its scattering, and an inversion looks for the change. */
  known?: Medium;
  /** Only the magnitude of each total field counts: that of its datum plus the incident field. */
  phaseless?: boolean;
  /** That incident field, laid out like `data`, where it was measured and is not the ideal one. */
  incident?: Float32Array;
  /** What has been done to the data, so that no warning advises it again. */
  prepared?: {
    /** An empty measurement has calibrated them. */
    empty?: boolean;
    /** They were read as exp(+iωt), or `settled` by their format or by being time traces. */
    timeConvention?: 'exp(+iwt)' | 'settled';
    /** This delay, in seconds, has been taken out. */
    delay?: number;
  };
}

export interface RingMeasurement extends Ring, Conditions {
  /** [frequency, source, receiver, re/im] */
  data: Float32Array;
}

/**
 * A line of pixels that turns with each plane wave, `distance` past the origin. Pixels ascend to the right
 * of the direction of travel. Their data are the total field over the incident one.
 */
export interface SinogramLine {
  kind: 'sinogram';
  count: number;
  pitch: number;
  distance: number;
  /** Where the axis of turning crosses the line, from the line's middle towards its later pixels. */
  axisOffset?: number;
  /** How far that axis leans towards the camera, at the end of the later rows. */
  axisTiltDegrees?: number;
  /** The lens's numerical aperture. */
  aperture?: number;
}

/**
 * A beam that is scanned under a fixed camera: the x and y of each unit direction, which travels towards +z.
 * The lines of a `Rig` are then that camera's rows, and its `angles` only the beams' bearings.
 */
export interface ScannedBeam {
  kind: 'plane';
  tilts: Point[];
}

/** It stays still at z = `distance`, with columns along x and rows along y. The data give the `count` of columns. */
interface Camera extends Pick<SinogramLine, 'pitch' | 'distance' | 'aperture'> {
  kind: 'camera';
  count?: number;
}

/** Any arrangement of sources and receivers. Angles are in radians. */
export interface Rig {
  /** Plane waves exp(iω s·x) travelling towards `angles`, or line sources (i/4) H₀(ω|x − p|). */
  sources:
    | ({ kind: 'plane'; angles: number[] } & Partial<ScannedBeam>)
    | { kind: 'line'; positions: Point[] };
  receivers:
    { kind: 'far'; angles: number[] } | { kind: 'point'; positions: Point[] } | SinogramLine;
  /** The one receiver moves with the source, and its position is its offset. Only a long sweep is kept in this form. */
  receiverMoves?: boolean;
  /** Wave speed of the background; 1 by default. */
  speed?: number;
  background?: Background;
  /** With `TE`, the data are the magnetic field along the axis. `TM`, the electric one, is the default. */
  polarization?: 'TM' | 'TE';
  /** With `spherical`, the antennas are points in three dimensions, and send exp(ikr) / 4πr past a long object. */
  spreading?: 'spherical' | 'cylindrical';
  wall?: Wall;
  /** The region that holds the object. */
  domain?: Domain;
  /** The distance between samples that are parallel slices of one object. */
  slicePitch?: number;
}

/** For lengths in metres and frequencies in hertz. η is relative to the complex background. */
export interface Background {
  /** Relative to the vacuum, in place of the rig's `speed`. */
  permittivity?: number;
  /** In S/m, beside `permittivity`. */
  conductivity?: number;
  /** In dB/(cm·MHz), beside the rig's `speed`. */
  attenuation?: number;
  /** In place of `permittivity` and `conductivity`. */
  table?: BathTable;
}

/** A material of a wall. For sound it is a fluid, with a `speed` and a `density` over the bath's. */
export interface WallMaterial extends Background {
  speed?: number;
  density?: number;
}

/** A round vessel about the origin, which holds the antennas and the domain. */
export interface Wall<Material = WallMaterial> {
  /** The inner one. */
  radius: number;
  /** From the inside out. */
  layers?: (Material & { thickness: number })[];
  /** `air` by default. */
  outside?: Material | 'metal' | 'rigid' | 'air';
}

/** A bath as a dielectric probe reports it. Values between its ascending frequencies are interpolated. */
export interface BathTable {
  frequencies: number[];
  permittivity: number[];
  conductivity?: number[];
}

/** `count` elements at equal steps round the origin. Without a radius they are directions. */
interface Circle<Kind> {
  kind: Kind;
  count: number;
  radius?: number;
  /** Of the first, from the x axis. */
  startDegrees?: number;
  clockwise?: boolean;
}

/** `count` antennas at equal steps along a line, with its ends. */
interface Row<Kind> {
  kind: Kind;
  count: number;
  from: Point;
  to: Point;
}

/** One receiver that moves with the source. A file's data have one column. */
interface Follower {
  kind: 'point';
  offset: Point;
}

/** Receivers that turn with the source, as on a turntable. A file's data have one column for each angle. */
interface Turntable {
  kind: 'far' | 'point';
  radius?: number;
  /** Anticlockwise about the origin, so that 180 is straight ahead. */
  degreesFromSource: number[];
}

/** A rig as people write it down. Any `Rig` is one. */
export interface RigDescription extends Pick<
  Rig,
  'speed' | 'polarization' | 'spreading' | 'slicePitch'
> {
  sources: Rig['sources'] | Circle<'plane' | 'line'> | Row<'line'> | ScannedBeam;
  /** With `sources`, every antenna both sends and receives. */
  receivers:
    | Rig['receivers']
    | Circle<'far' | 'point'>
    | Row<'point'>
    | Follower
    | Turntable
    | Camera
    | 'sources';
  /** Its unit is that of every length in the rig. Speeds are in m/s whatever it is. */
  domain?: Omit<Domain, 'unit' | 'side'> & {
    unit?: 'm' | 'cm' | 'mm' | 'µm' | 'um' | 'nm';
  } & ({ side: number } | { side?: undefined; radius: number });
  /** A refractive `index` stands for a permittivity of its square. */
  background?: (Background & { index?: number }) | BathTable;
  wall?: Wall<(WallMaterial & { index?: number }) | BathTable>;
  /** Of light in a vacuum, in place of the frequency. */
  wavelength?: number;
  /** Pairs that were not measured, counted from 0. */
  missing?: [source: number, receiver: number][];
}

export interface RigMeasurement extends Conditions {
  frequencies: number[];
  rig: Rig;
  /** The scattered field, or what a `SinogramLine` reads: [frequency, source, receiver, re/im]. */
  data: Float32Array;
  /** [source, receiver]; 0 marks a pair that was not measured. */
  measured?: Uint8Array;
}

export type Measurement = RingMeasurement | RigMeasurement;

export interface Sample {
  measurement: Measurement;
  /** Absent for real measurements. */
  medium?: Medium;
}

/** Samples of one acquisition, read one at a time so that a file need not fit in memory. */
export interface Dataset {
  readonly count: number;
  /** Those that a pattern or a table gives the samples. */
  readonly numbers?: readonly number[];
  read(index: number): Sample;
  close(): void;
}

export interface Progress {
  stage: string;
  /** The steps of this stage. Each stage counts anew, and may end early. */
  done: number;
  total: number;
  /** Of the whole call, from all that reconstruct or generate. It never falls, and is 1 only in the last report. */
  fraction?: number;
  /** Given where the steps are too unequal to judge it from their pace. */
  secondsLeft?: number;
}

/** What every long-running call accepts. */
export interface TaskOptions<P extends Progress = Progress> {
  signal?: AbortSignal;
  onProgress?: (progress: P) => void;
  /** Defaults to `console.warn`. */
  onWarning?: (warning: Warning) => void;
}

/** How an iterative method went. */
export interface Report {
  /**
   * `converged`: it met its tolerance. `noise-level`: a closer fit would fit noise. `stalled`: it
   * gained too little to go on. `iterations`: it reached its limit.
   */
  stop: 'converged' | 'noise-level' | 'stalled' | 'iterations';
  iterations: number;
  /** The method's relative residual after each iteration. */
  history: number[];
}

/** The one signature of every way to recover a medium. */
export type Reconstructor<Options> = (
  measurement: Measurement,
  options?: Options & TaskOptions,
) => Promise<Medium>;
