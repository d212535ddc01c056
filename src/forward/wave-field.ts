import { checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { warn } from '../core/task.js';
import type { Medium, Point, Rig, TaskOptions } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import { createFieldSolver, type FieldSolver } from './field-solver.js';
import { checkSize, REMEMBERED_SIZE } from './operator.js';
import { sampleWaves, toUnitRigs } from './rig.js';
import { findWarnings, surveyMedium } from './survey.js';

/** Lengths are those of the medium's domain, if it has one. */
export interface WaveFieldOptions extends TaskOptions {
  frequency: number;
  /** A plane wave travelling towards this angle, in radians; 0 by default. */
  angle?: number;
  /** A line source here, in place of the plane wave. */
  position?: Point;
  /** Wave speed of the background; 1 by default. */
  speed?: number;
  /** As in a rig. */
  background?: Rig['background'];
}

export interface WaveField {
  size: number;
  /** [y, x, re/im] */
  total: Float32Array;
  /** [y, x, re/im] */
  scattered: Float32Array;
}

let last: { size: number; omega: number; decay: number; solver: FieldSolver } | undefined;

/** The field of one source at every node of the medium. */
export async function waveField(medium: Medium, options: WaveFieldOptions): Promise<WaveField> {
  warnOfUnknown(options, { frequency: 1, angle: 1, position: 1, speed: 1, background: 1 });
  checkSize(medium?.size);
  checkMedium(medium);
  const { frequency, angle, position, speed, background, signal } = options ?? {};
  if (position && angle !== undefined) {
    throw new InputError('bad-option', 'Give an angle or a position for the source, not both.');
  }
  const { size, domain } = medium;
  const rig: Rig = {
    sources: position
      ? { kind: 'line', positions: [position] }
      : { kind: 'plane', angles: [angle ?? 0] },
    receivers: { kind: 'far', angles: [0] },
    speed,
    background,
    domain,
  };
  const rigs = toUnitRigs({ frequencies: [frequency], rig }, size);
  const [{ omega, decay, sources }] = rigs;
  if (last?.size !== size || last.omega !== omega || last.decay !== decay) {
    const solver = await createFieldSolver(size, rigs[0]);
    last?.solver.release();
    last = { size, omega, decay, solver };
  }
  const { solver } = last;
  if (size > REMEMBERED_SIZE) last = undefined;
  signal?.throwIfAborted();
  for (const warning of findWarnings(medium, surveyMedium(medium), rigs)) warn(options, warning);
  solver.factor(medium.eta, medium.etaImag);
  const incident = sampleWaves(sources, rigs[0], size);
  const scattered = solver.addScattered(incident, 1, new Float32Array(incident.length));
  return { size, total: incident.map((value, i) => value + scattered[i]), scattered };
}
