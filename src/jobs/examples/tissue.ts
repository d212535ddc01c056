// Tissue in a tank of lossy liquid. Both vary with frequency, each in its own way, and the tank is not quite as drawn.
import { createRandom, type Random } from '../../core/random.js';
import type { Point, RigDescription, TaskOptions } from '../../core/types.js';
import { VACUUM_PERMITTIVITY } from '../../forward/background.js';
import { type Complex, over, plus, polar } from '../../numerics/complex.js';
import { recordSweeps } from './analyser.js';
import type { Disc, Example } from './bench.js';

const FREQUENCIES = [0.9e9, 1.3e9, 1.7e9, 2.1e9];
/** Of each part of each S-parameter. The path across the bath gives about 1e-3. */
const NOISE = 3e-7;

/** In millimetres. */
const ANTENNAS = { count: 16, radius: 70 };

type Law = (frequency: number) => Complex;

/** The conductivity of the whole loss, over the imaginary part of the permittivity. */
const siemens = (frequency: number): number => 2 * Math.PI * frequency * VACUUM_PERMITTIVITY;

const debye =
  (limit: number, strength: number, seconds: number, conductivity: number): Law =>
  (frequency) =>
    plus(over([strength, 0], [1, -2 * Math.PI * frequency * seconds]), [
      limit,
      conductivity / siemens(frequency),
    ]);

const bath = debye(7, 18, 70e-12, 0.2);
const parts: [Omit<Disc, 'eta'>, Law][] = [
  [{ centre: [0, 0], radius: 0.036 }, debye(6, 9, 14e-12, 0.2)],
  [{ centre: [-0.012, 0.01], radius: 0.01 }, debye(10, 40, 11e-12, 0.7)],
];

const rounded = (value: number): number => Number(value.toPrecision(4));
const rig: RigDescription = {
  sources: { kind: 'line', ...ANTENNAS },
  receivers: 'sources',
  background: {
    frequencies: FREQUENCIES,
    permittivity: FREQUENCIES.map((frequency) => rounded(bath(frequency)[0])),
    conductivity: FREQUENCIES.map((frequency) => rounded(bath(frequency)[1] * siemens(frequency))),
  },
  wall: { radius: 80, layers: [{ thickness: 5, permittivity: 2.6 }], outside: 'air' },
  domain: { radius: 43, unit: 'mm' },
};

function asBuilt(random: Random): RigDescription {
  const { count, radius } = ANTENNAS;
  const positions = Array.from(
    { length: count },
    (_, i) =>
      polar(radius, (2 * Math.PI * i) / count).map(
        (length) => length + random.uniform(-1, 1),
      ) as Point,
  );
  return { ...rig, sources: { kind: 'line', positions }, wall: { ...rig.wall, radius: 79 } };
}

const discs = (frequency: number): Disc[] =>
  parts.map(([shape, law]) => {
    const [re, etaImag] = over(law(frequency), bath(frequency));
    return { ...shape, eta: re - 1, etaImag };
  });

export async function makeExample(task: TaskOptions): Promise<Example> {
  const random = createRandom('tissue example');
  const scene = { rig: asBuilt(random), discs, size: 110, frequencies: FREQUENCIES };
  const { withObject, empty } = await recordSweeps(scene, NOISE, random, task);
  return {
    files: { 'tissue.s16p': withObject, 'bath.s16p': empty },
    rig,
    truth: 'tissue of permittivity 15 and 0.3 S/m, with a tumour of 50 and 1.0 S/m, at 1.5 GHz',
    data: 'tissue.s16p',
    options: { empty: 'bath.s16p', material: 'dielectric' },
  };
}
