// An answer as the stages hold it: its channels, less those of a known medium.
import type { Medium } from '../../core/types.js';
import { chooseMaterial } from '../../forward/materials/index.js';
import type { Problem } from '../../inverse/problem.js';
import { createUnknowns, type Limits } from '../../inverse/waveform/unknowns.js';
import { project } from '../../numerics/lbfgs.js';
import { combined, typicalMagnitude } from '../../numerics/vectors.js';
import { type Channels, channelsOf } from './channels.js';
import type { UniversalInput } from './features.js';

export interface Sought extends Pick<Channels, 'slots' | 'lawAt' | 'named'> {
  of(medium: Medium): Float32Array;
  /** With the known medium. */
  whole(x: Float32Array): Float32Array;
  toMedium(x: Float32Array): Medium;
  /** The nearest that can exist, and is within the limits. */
  bounded(x: Float32Array): Float32Array;
  /** [y, x]: where there is an object. */
  found(x: Float32Array): Float32Array;
  /** What a stage is told of it. */
  describe(x: Float32Array): Pick<UniversalInput, 'size' | 'slots' | 'x' | 'strength' | 'room'>;
}

/** For answers of the same kind as `like`. A known medium must be on its grid. */
export function createSought(
  measurement: Problem['measurement'],
  like: Medium,
  limits: Limits,
): Sought {
  const { size, domain } = like;
  const nodes = size * size;
  const material = chooseMaterial(measurement, {}, like);
  const { slots, lawAt, named, fromMaps, toMaps } = channelsOf(material, measurement.frequencies);
  const ofKnown = measurement.known && material.toMaps(measurement.known);
  const unknowns = createUnknowns(material, size, limits, ofKnown);
  const known = ofKnown && fromMaps(ofKnown);
  const whole = (x: Float32Array): Float32Array => (known ? combined(x, 1, known) : x);
  const sought = (maps: Float64Array): Float32Array =>
    fromMaps(ofKnown ? combined(maps, -1, ofKnown) : maps);
  const unknownsOf = (x: Float32Array): Float64Array => unknowns.fromMaps(toMaps(whole(x)));
  return {
    slots,
    lawAt,
    named,
    whole,
    of: (medium) => sought(material.toMaps(medium)),
    toMedium: (x) => material.toMedium(toMaps(whole(x)), size, domain),
    bounded: (x) => sought(unknowns.toMaps(project(unknownsOf(x), unknowns.bounds))),
    found: (x) =>
      x.slice(0, nodes).map((_, node) => Math.hypot(...slots.map((_, k) => x[k * nodes + node]))),
    describe(x) {
      const room = combined(unknownsOf(x), -1, unknowns.bounds.lower).subarray(0, nodes);
      return {
        size,
        slots,
        x,
        strength: typicalMagnitude(x),
        room: new Float32Array(room).map((value) => Math.max(value, 0)),
      };
    },
  };
}
