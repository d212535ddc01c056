// One description of a view, for a turning object and for a scanned beam. Both only move the camera or the beam
// in the object's coordinates. A sinogram is the row through z = 0.
import type { Rig, SinogramLine } from '../core/types.js';

export type Vector3 = [number, number, number];

export interface View {
  /** In the object's coordinates: the directions of the frame's columns and rows, and the one in which light enters the camera. */
  axes: [Vector3, Vector3, Vector3];
  /** The unit direction of travel, along those axes. */
  beam: Vector3;
  /** The middle of the frame, along those axes. */
  middle: Vector3;
}

export const dot3 = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** A vector of the object's, along the view's axes. */
export const inView = ({ axes }: View, vector: Vector3): Vector3 =>
  axes.map((axis) => dot3(axis, vector)) as Vector3;

/** The way back. */
export const inObject = ({ axes: [u, v, w] }: View, vector: Vector3): Vector3 =>
  u.map((_, i) => dot3([u[i], v[i], w[i]], vector)) as Vector3;

/** For a rig whose receivers are a sinogram's. */
export function viewsOf({ sources, receivers }: Rig): View[] {
  const { angles, tilts } = sources as Extract<Rig['sources'], { kind: 'plane' }>;
  const { distance, axisOffset = 0, axisTiltDegrees = 0 } = receivers as SinogramLine;
  const middle: Vector3 = [-axisOffset, 0, distance];
  if (tilts)
    return tilts.map(([x, y]) => ({
      axes: [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
      beam: [x, y, Math.sqrt(1 - x * x - y * y)],
      middle,
    }));
  const [lean, upright] = [Math.sin, Math.cos].map((f) => f((axisTiltDegrees * Math.PI) / 180));
  return angles.map((angle) => {
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    return {
      axes: [
        [y, -x, 0],
        [-lean * x, -lean * y, upright],
        [upright * x, upright * y, lean],
      ],
      beam: [0, 0, 1],
      middle,
    };
  });
}

export const isScanned = ({ sources }: Rig): boolean => 'tilts' in sources && !!sources.tilts;

/** Why the rows of such frames are no slices of the object, if they are not. */
export function crossesRows(rig: Rig): string | false {
  if (isScanned(rig)) return 'The beam is scanned under a fixed camera';
  return !!(rig.receivers as SinogramLine).axisTiltDegrees && 'The axis of turning leans';
}
