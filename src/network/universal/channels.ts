// A material's maps as the channels of a stage. Each is measured by what it adds to η, so that all are of one size.
import { type MapName, splitMaps } from '../../core/maps.js';
import type { ErrorBars } from '../../core/types.js';
import type { Material } from '../../forward/materials/index.js';
import { type Complex, scaled } from '../../numerics/complex.js';
import { rootMeanSquare, type Vector } from '../../numerics/vectors.js';

/** Where each stands among the network's inputs and outputs. No material has two that share one. */
const SLOTS: Record<MapName, number> = {
  eta: 0,
  etaImag: 1,
  density: 2,
  displaced: 2,
  relaxation: 3,
};
export const SLOT_COUNT = 4;
/** In a narrow band, the maps of dispersion add next to nothing. One unit of them counts for at least this. */
const LEAST_EFFECT = 0.01;

export interface Channels extends Pick<Material, 'lawAt'> {
  slots: number[];
  /** Both are [map, y, x]. */
  fromMaps(maps: Vector): Float32Array;
  toMaps(x: Float32Array): Float64Array;
  /** From bars that are [channel, y, x]. */
  named(bars: Float32Array): ErrorBars;
}

export function channelsOf({ maps, names, lawAt }: Material, frequencies: number[]): Channels {
  const units = maps.map(({ eta, unit = 1, range }) => {
    // The parts of η have no range of their own, and a density scatters as strongly as they do.
    if (!eta || !range) return 1;
    const effect = rootMeanSquare(frequencies.map((frequency) => Math.hypot(...eta(frequency))));
    return 1 / Math.max(effect, LEAST_EFFECT / unit);
  });
  const unitAt = (i: number, { length }: Vector): number =>
    units[Math.floor((i * units.length) / length)];
  const perUnit = (weights: Complex[]): Complex[] =>
    weights.map((weight, map) => scaled(weight, units[map]));
  return {
    slots: names.map((name) => SLOTS[name]),
    fromMaps: (values) => new Float32Array(values).map((value, i) => value / unitAt(i, values)),
    toMaps: (x) => new Float64Array(x).map((value, i) => value * unitAt(i, x)),
    lawAt(frequency) {
      const { eta, density } = lawAt(frequency);
      return { eta: perUnit(eta), ...(density && { density: perUnit(density) }) };
    },
    named(bars) {
      const { eta: errorBar, etaImag, density } = splitMaps(bars, names);
      const errorBars = { ...(etaImag && { etaImag }), ...(density && { density }) };
      return { errorBar, ...((etaImag || density) && { errorBars }) };
    },
  };
}
