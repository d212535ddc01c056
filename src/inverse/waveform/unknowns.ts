// What waveform inversion varies: mixtures of a material's maps, chosen so that all that can exist is a box.
import { badOption } from '../../core/errors.js';
import { regionOf } from '../../core/geometry.js';
import { impliedPermittivity, isElectric, isLossy } from '../../forward/background.js';
import type { Law } from '../../forward/chain/law.js';
import type { Material } from '../../forward/materials/index.js';
import { type Complex, over, plus, scaled } from '../../numerics/complex.js';
import type { Bounds } from '../../numerics/lbfgs.js';

/** The solver needs a refractive index above zero. */
export const LEAST_ETA = -0.99;

type Range = [least: number, most: number];

/** Bounds on the real part of η. */
export interface Limits {
  min?: number;
  max?: number;
}

export interface Unknowns {
  bounds: Bounds;
  lawAt(frequency: number): Law;
  /** From the material's maps, and back. All are [map, y, x]. */
  fromMaps(maps: Float64Array): Float64Array;
  toMaps(x: Float64Array): Float64Array;
}

/** The η that one unit of each of the first two unknowns stands for, and their ranges. */
function partsOfEta(
  { rig, referenceFrequency, absorbing }: Material,
  { min, max = Infinity }: Limits,
): { units: [Complex, Complex]; ranges: [Range, Range] } {
  const electric = isElectric(rig);
  const bath = impliedPermittivity(rig, referenceFrequency);
  const [re, im] = bath;
  if (electric && absorbing && isLossy(rig) && min === undefined && max === Infinity) {
    // The changes of the permittivity's two parts, over the bath's magnitude.
    const magnitude = Math.hypot(re, im);
    return {
      units: [over([magnitude, 0], bath), over([0, magnitude], bath)],
      ranges: [
        [Math.min(0, (1 - re) / magnitude), Infinity],
        [-im / magnitude, Infinity],
      ],
    };
  }
  // The real part of η, and the loss beyond what that part has by itself.
  const tangent = absorbing && isLossy(rig) ? im / re : 0;
  const vacuum = Math.min(0, (absorbing ? over([1, 0], bath)[0] : 1 / re) - 1);
  const least = min ?? (electric && max > vacuum ? Math.max(vacuum, LEAST_ETA) : LEAST_ETA);
  if (least >= max) throw badOption('max', `max (${max}) must be greater than min (${least}).`);
  return {
    units: [
      [1, 0 - tangent],
      [0, 1],
    ],
    ranges: [
      [least, max],
      [0 - tangent, Infinity],
    ],
  };
}

/** `matrix` is [result, input]. */
function mixed(matrix: number[][], maps: Float64Array): Float64Array {
  const nodes = maps.length / matrix.length;
  const result = new Float64Array(maps.length);
  matrix.forEach((row, to) =>
    row.forEach((weight, from) => {
      for (let node = 0; weight && node < nodes; node++)
        result[to * nodes + node] += weight * maps[from * nodes + node];
    }),
  );
  return result;
}

/** Outside the domain's radius they are held at those of `known`, which has the material's maps, or at zero. */
export function createUnknowns(
  material: Material,
  size: number,
  limits: Limits,
  known?: Float64Array,
): Unknowns {
  const { maps } = material;
  const parts = material.absorbing ? 2 : 1;
  const { units, ranges: ofEta } = partsOfEta(material, limits);
  const [[a, c], [b, d]] = units;
  const matrixOf = (corner: number[][], scale: (unit: number) => number): number[][] =>
    maps.map(({ unit = 1 }, i) =>
      maps.map((_, j) => (Math.max(i, j) < parts ? corner[i][j] : i === j ? scale(unit) : 0)),
    );
  const forwards = matrixOf(
    [
      [a, b],
      [c, d],
    ],
    (unit) => unit,
  );
  const inverse = [
    [d, -b],
    [-c, a],
  ].map((row) => row.map((value) => value / (a * d - b * c)));
  const backwards = matrixOf(inverse, (unit) => 1 / unit);
  const fromMaps = (values: Float64Array): Float64Array => mixed(backwards, values);

  const ranges = maps.map(({ range, unit = 1 }, i) => range?.map((end) => end / unit) ?? ofEta[i]);
  const [nodes, region] = [size * size, regionOf(size, material.rig.domain)];
  const held = known && fromMaps(known);
  const [lower, upper] = [0, 1].map((end) =>
    new Float64Array(maps.length * nodes).map((_, i) =>
      region?.[i % nodes] === 0 ? (held?.[i] ?? 0) : ranges[Math.floor(i / nodes)][end],
    ),
  );
  const rebased = (weights: Complex[]): Complex[] =>
    maps.map((_, j) => plus(...weights.map((weight, i) => scaled(weight, forwards[i][j]))));
  return {
    bounds: { lower, upper },
    lawAt(frequency) {
      const { eta, density } = material.lawAt(frequency);
      return { eta: rebased(eta), ...(density && { density: rebased(density) }) };
    },
    fromMaps,
    toMaps: (x) => mixed(forwards, x),
  };
}
