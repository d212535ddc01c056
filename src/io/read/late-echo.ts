// A wall's echo, which comes after the direct and the scattered waves have died away.
import type { Assumption } from '../../core/premises.js';
import type { Point, Rig } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { quantile } from '../../numerics/vectors.js';
import { GATE_RAMP } from './gate.js';

/** The energy of all traces together at each time. */
export interface Profile {
  energy: Float64Array;
  sampleRate: number;
}

/** A burst is this far above the noise, and has this share of the strongest one's energy. */
const BURST = { overNoise: 10, share: 1e-3 };

/** How much longer than the longest direct wave one that is scattered in the domain can travel, in seconds. */
function longestDetour(rig: Rig, frequency: number): number {
  const { side = 1, centre: [cx, cy] = [0, 0] } = rig.domain ?? {};
  const [from, to] = [rig.sources, rig.receivers].map((elements): Point[] =>
    'positions' in elements ? elements.positions : [],
  );
  const farthest = (points: Point[], [x, y]: Point): number =>
    points.reduce((most, [u, v]) => Math.max(most, Math.hypot(u - x, v - y)), 0);
  const direct = from.reduce((most, source) => Math.max(most, farthest(to, source)), 0);
  const path = farthest(from, [cx, cy]) + farthest(to, [cx, cy]) + Math.SQRT2 * side - direct;
  return (path * wavenumberOf(rig, frequency)[0]) / (2 * Math.PI * frequency);
}

/** The gate that cuts off a burst which comes too late to be from the domain, if there is one. */
export function gateFor(
  { energy, sampleRate }: Profile,
  rig: Rig,
  frequency: number,
): Assumption | undefined {
  const peak = energy.reduce((a, b) => Math.max(a, b));
  const least = Math.max(BURST.overNoise * quantile([...energy], 0.1), BURST.share * peak);
  const loud = [...energy.keys()].filter((t) => t >= energy.indexOf(peak) && energy[t] > least);
  const detour = longestDetour(rig, frequency) * sampleRate;
  // The gate ends a period before the burst is loud, and must not have begun to fade within the detour.
  const endBefore = (t: number): number => t - sampleRate / frequency;
  const late = loud.find((t, i) => (1 - GATE_RAMP) * endBefore(t) > loud[i - 1] + detour);
  if (!late) return undefined;
  const end = Number((endBefore(late) / sampleRate).toPrecision(3));
  const message = 'The traces hold a late echo, which cannot come from the domain and is cut off.';
  return { cause: 'late-echo', options: { gate: [0, end] }, message };
}
