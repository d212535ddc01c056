// A round wall, as a link around the engine. It needs no grid: its echo is a sum of the waves of a few line sources,
// the basis of ../wall/basis.ts. The engine gives the object's scattering D among those and the antennas, in open
// water, and all echoes to and fro then sum to a small linear system. The amounts x of a source's echo obey
//
//   x = (its echo in the empty vessel) + (D[source, basis] + x D[basis, basis]) · returned,
//
// and by reciprocity so do a receiver's. Matrices are [row, column, re/im].
import type { Point } from '../../core/types.js';
import { solveInPlace, timesTransposed, transposed } from '../../numerics/complex-matrix.js';
import { conjugated, multiplyEach, multiplyInPlace } from '../../numerics/complex-vectors.js';
import { times } from '../../numerics/complex.js';
import { compose, type LinearLink } from '../../numerics/links.js';
import { addScaled } from '../../numerics/vectors.js';
import { type SourceRange, sourceRanges } from '../engines/batched/index.js';
import type { Solution } from '../engines/index.js';
import type { UnitRig } from '../rig.js';
import { type EchoBasis, EchoSpace } from '../wall/basis.js';
import { farthestOf } from '../wall/description.js';
import type { WaveSet } from '../waves.js';
import { mixingLink } from './mixing.js';

type Antennas = Extract<WaveSet, { positions: Point[] }>;

/** The sources or the receivers. */
class Side {
  /** The engine's waves: the antennas' and then the ring's. */
  readonly count: number;

  constructor(
    readonly antennas: number,
    readonly basis: EchoBasis,
  ) {
    this.count = antennas + basis.ring.length;
  }

  /** The rows of the basis, from a matrix with one for each wave. */
  inBasis(matrix: Float64Array): Float64Array {
    const width = matrix.length / this.count;
    const rows = new Float64Array(this.basis.waves.length * width);
    this.basis.waves.forEach((wave, i) =>
      rows.set(matrix.subarray(wave * width, (wave + 1) * width), i * width),
    );
    return rows;
  }

  /** From a row for each wave to a column for each antenna with its `echoes`, [antenna, basis]. */
  gather(matrix: Float64Array, echoes: Float64Array): Float64Array {
    const columns = matrix.length / (2 * this.count);
    const sum = timesTransposed(
      echoes,
      transposed(this.inBasis(matrix), columns),
      this.basis.waves.length,
    );
    addScaled(sum, 1, matrix);
    return transposed(sum, columns);
  }

  /** The adjoint of that. */
  spread(matrix: Float64Array, echoes: Float64Array): Float64Array {
    const { antennas, basis, count } = this;
    const width = matrix.length / antennas;
    const rows = new Float64Array(count * width);
    rows.set(transposed(matrix, antennas));
    const parts = timesTransposed(
      conjugated(transposed(echoes, basis.waves.length)),
      matrix,
      antennas,
    );
    basis.waves.forEach((wave, i) => {
      for (let j = 0; j < width; j++) rows[wave * width + j] += parts[i * width + j];
    });
    return rows;
  }

  /** The echoes beside an object. `heard` is [its waves, the other side's basis], and `returned` [its basis, that one]. */
  echoesBeside(heard: Float64Array, returned: Float64Array): Float64Array {
    const { antennas, basis, count } = this;
    const order = basis.waves.length;
    const back = timesTransposed(heard, returned, heard.length / (2 * count));
    const system = multiplyInPlace(transposed(this.inBasis(back)), [-1, 0]);
    for (let i = 0; i < order; i++) system[2 * i * (order + 1)]++;
    const first = back.subarray(0, basis.echoes.length);
    addScaled(first, 1, basis.echoes);
    return transposed(solveInPlace(system, transposed(first, order)), antennas);
  }
}

export class WallLink {
  /** The rig for the engine. */
  readonly open: UnitRig;
  private readonly ranges: SourceRange[];
  /** One object, if each antenna both sends and receives. */
  private readonly sources: Side;
  private readonly receivers: Side;
  /** [the sources' basis, the receivers'] */
  private readonly returned: Float64Array;
  /** [source, receiver] */
  private readonly amplitudes: Float64Array;
  private readonly mixing?: LinearLink<Float32Array>;

  constructor(rig: UnitRig, size: number) {
    const wall = rig.wall!;
    const [cx, cy] = wall.centre;
    const [from, to] = [rig.sources, rig.receivers] as Antennas[];
    const about = ({ positions }: Antennas): Point[] => positions.map(([x, y]) => [x - cx, y - cy]);
    const space = new EchoSpace(wall, wall.reach, farthestOf([...about(from), ...about(to)]));
    const sideOf = (set: Antennas): Side =>
      new Side(set.positions.length, space.basisFor(about(set)));
    this.mixing = rig.mixing && mixingLink(rig.mixing);
    this.sources = sideOf(from);
    this.receivers = to.positions === from.positions ? this.sources : sideOf(to);
    // A node radiates (i/4) H₀ times k² q u times its area.
    const radiation = times(times(wall.k, wall.k), [0, 1 / (4 * (size - 1) ** 2)]);
    this.returned = multiplyInPlace(
      space.returned(this.sources.basis, this.receivers.basis),
      radiation,
    );
    this.amplitudes = Float64Array.from(
      from.amplitudes.flatMap((sent) => to.amplitudes.flatMap((heard) => times(sent, heard))),
    );

    function withRing({ positions: own }: Antennas, { basis }: Side): Antennas {
      const positions = [...own, ...basis.ring.map(([x, y]): Point => [x + cx, y + cy])];
      return { positions, amplitudes: positions.map(() => [1, 0]) };
    }
    const sources = withRing(from, this.sources);
    const receivers = this.receivers === this.sources ? sources : withRing(to, this.receivers);
    this.open = { ...rig, sources, receivers, wall: undefined };
    this.ranges = sourceRanges(this.sources.count, size);
  }

  /** From the engine's data to the vessel's, both [source, receiver, re/im]. */
  private at(open: Float32Array): { value: Float32Array; link(): LinearLink<Float32Array> } {
    const { sources, receivers, returned, amplitudes, mixing } = this;
    const data = new Float64Array(open);
    const heardBy = (side: Side, rows: Float64Array): Float64Array =>
      transposed(side.inBasis(rows), rows.length / (2 * side.count));
    const sent = sources.echoesBeside(
      heardBy(receivers, transposed(data, receivers.count)),
      returned,
    );
    const between = (inner: Float64Array, heard: Float64Array): Float32Array =>
      multiplyEach(
        new Float32Array(amplitudes.length),
        receivers.gather(sources.gather(inner, sent), heard),
        amplitudes,
      );
    const value = between(data, receivers.basis.echoes);
    return {
      value: mixing?.apply(value) ?? value,
      link() {
        const heard =
          receivers === sources
            ? sent
            : receivers.echoesBeside(
                heardBy(sources, data),
                transposed(returned, receivers.basis.waves.length),
              );
        const link: LinearLink<Float32Array> = {
          apply: (change) => between(new Float64Array(change), heard),
          adjoint(values) {
            const unscaled = multiplyEach(new Float64Array(values.length), values, amplitudes, -1);
            return new Float32Array(sources.spread(receivers.spread(unscaled, heard), sent));
          },
        };
        return mixing ? compose(link, mixing) : link;
      },
    };
  }

  /** `open` is the engine's, for the rig `this.open`. A gradient costs the same for one source as for all. */
  around(open: Solution): Solution {
    const { ranges } = this;
    const [width, row] = [2 * this.receivers.count, 2 * this.receivers.antennas];
    return {
      data: (given) => this.at(open.data(given && ranges)).value,
      gradient: ([first, end], respond) => {
        const respondToAll = (data: Float32Array): Float32Array => {
          const { value, link } = this.at(data);
          const response = new Float32Array(value.length);
          response.set(respond(value.subarray(row * first, row * end)), row * first);
          return link().adjoint(response);
        };
        if (ranges.length === 1) return open.gradient(ranges[0], respondToAll);
        const response = respondToAll(open.data(ranges));
        const [sum, ...others] = ranges.map(([from, to]) =>
          open.gradient([from, to], () => response.subarray(width * from, width * to)),
        );
        for (const other of others) addScaled(sum, 1, other);
        return sum;
      },
      derivative: () => {
        const link = this.at(open.data()).link();
        return compose(open.derivative(), link);
      },
      fields: open.fields,
    };
  }
}
