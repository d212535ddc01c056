import pLimit from 'p-limit';
import { toChannels } from '../../core/channels.js';
import { checkArray } from '../../core/checks.js';
import { EquiscatterError } from '../../core/errors.js';
import type {
  Measurement,
  Medium,
  RigDescription,
  RigMeasurement,
  RingMeasurement,
} from '../../core/types.js';
import { chooseMaterial } from '../materials/index.js';
import { simulate, type SimulateOptions } from '../simulate.js';
import { Jacobian } from './jacobian.js';

/** The forward map near one medium. The first product solves for the fields, which later ones reuse. */
export interface LinearizedMap<M extends Measurement = Measurement> {
  /** What `simulate` gives. */
  measurement: M;
  /** The change of the data for a small change of the medium, laid out like `measurement.data`. */
  jvp(change: { eta: ArrayLike<number>; etaImag?: ArrayLike<number> }): Promise<Float32Array>;
  /** The adjoint of `jvp` under the real inner product. Both parts are [y, x]. */
  vjp(data: ArrayLike<number>): Promise<{ eta: Float32Array; etaImag: Float32Array }>;
  /** Frees the fields now, and not when the garbage collector comes to them. */
  dispose(): void;
}

export function disposedMap(): EquiscatterError {
  return new EquiscatterError('disposed', 'This linearised map has been disposed.');
}

/** The data of a medium, with their derivative by the medium and its adjoint. */
export function linearize(
  medium: Medium,
  options?: SimulateOptions & { rig?: undefined },
): Promise<LinearizedMap<RingMeasurement>>;
export function linearize(
  medium: Medium,
  options: SimulateOptions & { rig: RigDescription },
): Promise<LinearizedMap<RigMeasurement>>;
export function linearize(medium: Medium, options?: SimulateOptions): Promise<LinearizedMap>;
export async function linearize(
  medium: Medium,
  options: SimulateOptions = {},
): Promise<LinearizedMap> {
  const measurement = await simulate(medium, options);
  const { size } = medium;
  const { signal } = options;
  // Copies, since callers update their medium and their data in place.
  const setup = structuredClone({ ...measurement, data: undefined });
  const material = chooseMaterial(setup, { absorbing: true }, medium);
  const at = material.toMaps(medium);
  const dataLength = measurement.data.length;
  let jacobian: Promise<Jacobian> | undefined;
  const inTurn = pLimit(1);
  let disposed = false;

  /** Products take turns, so that `dispose` can wait for the last. */
  function product<T>(work: (jacobian: Jacobian) => Promise<T>): Promise<T> {
    if (disposed) throw disposedMap();
    return inTurn(async () =>
      work(await (jacobian ??= Jacobian.create(setup, size, material, at))),
    );
  }

  return {
    measurement,
    async jvp(change) {
      checkArray("The change's eta", change?.eta, [size, size]);
      if (change.etaImag) checkArray("The change's etaImag", change.etaImag, [size, size]);
      const values = new Float64Array(at.length);
      values.set(toChannels(change, 2));
      return product((map) => map.jvp(values, signal));
    },
    async vjp(data) {
      checkArray('data', data, [dataLength / 2, 2]);
      const values = Float32Array.from(data);
      const sum = await product((map) => map.vjp(values, signal));
      return { eta: sum.slice(0, size ** 2), etaImag: sum.slice(size ** 2, 2 * size ** 2) };
    },
    dispose() {
      if (!disposed) inTurn(async () => (await jacobian)?.release()).catch(() => {});
      disposed = true;
    },
  };
}
