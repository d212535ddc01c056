// The pairs whose echoes are summed, and the antennas that they join.
import { groups } from 'd3-array';
import { measuredPairs, rigCounts } from '../../core/geometry.js';
import type { RigMeasurement } from '../../core/types.js';
import { type Antenna, antennasAround } from '../../measurement/echoes.js';

export interface Pair {
  /** Among the antennas. */
  ends: [number, number];
  /** Its places in the data, as source · receivers + receiver. The two ways between two antennas take the same time. */
  readings: number[];
}

/** Pairs are taken in squares of this many antennas a side, which then share their travel times. */
const NEIGHBOURS = 16;

export function pairsOf(measurement: RigMeasurement): { antennas: Antenna[]; pairs: Pair[] } {
  const { rig } = measurement;
  const distinct = new Map<string, { antenna: Antenna; index: number }>();
  const [sources, receivers] = antennasAround(rig).map((side) =>
    side.map((antenna) => {
      const key = String([...antenna.bearing, antenna.distance].map(Math.fround));
      if (!distinct.has(key)) distinct.set(key, { antenna, index: distinct.size });
      return distinct.get(key)!.index;
    }),
  );
  const antennas = Array.from(distinct.values(), ({ antenna }) => antenna);

  const columns = rigCounts(rig).receivers;
  function endsOf(reading: number): Pair['ends'] {
    const source = Math.floor(reading / columns);
    const ends = [sources[source], receivers[rig.receiverMoves ? source : reading % columns]];
    return [Math.min(...ends), Math.max(...ends)];
  }
  const present: number[] = [];
  measuredPairs(measurement).forEach((is, reading) => is && present.push(reading));
  const pairs = groups(present, (reading) => String(endsOf(reading))).map(([, readings]) => ({
    ends: endsOf(readings[0]),
    readings,
  }));
  const square = ({ ends: [a, b] }: Pair): number =>
    Math.floor(a / NEIGHBOURS) * antennas.length + Math.floor(b / NEIGHBOURS);
  return {
    antennas,
    pairs: pairs.sort((a, b) => square(a) - square(b)),
  };
}
