// A limb in a bath, scanned again and again while fluid gathers in one spot. The cables drift from scan to scan.
import { createRandom, type Random } from '../../core/random.js';
import type { Point, RigDescription, TaskOptions } from '../../core/types.js';
import { permittivityOf } from '../../forward/background.js';
import { type Complex, over, times } from '../../numerics/complex.js';
import { products } from '../../numerics/complex-vectors.js';
import { touchstone } from './analyser.js';
import { type Disc, type Example, recordFields } from './bench.js';

const FREQUENCIES = [0.9e9, 1.3e9, 1.7e9, 2.1e9];
const ANTENNAS = 16;
/** Of each part of each S-parameter, and of each part of a cable's factor. */
const [NOISE, DRIFT] = [3e-6, 3e-3];
/** In metres. */
export const SPOT = { centre: [0.01, 0.013] as Point, radius: 0.009 };
/** The rise of the spot's permittivity in each scan. */
export const STEPS = [0, 2, 4];

const background = { permittivity: 24, conductivity: 0.2 };
const rig: RigDescription = {
  sources: { kind: 'line', count: ANTENNAS, radius: 70 },
  receivers: 'sources',
  background,
  domain: { radius: 46, unit: 'mm' },
};

const discsAfter =
  (step: number) =>
  (frequency: number): Disc[] =>
    [
      { centre: [0, 0] as Point, radius: 0.034, permittivity: 36, conductivity: 0.7 },
      { centre: [-0.012, -0.008] as Point, radius: 0.01, permittivity: 13, conductivity: 0.2 },
      { ...SPOT, permittivity: 36 + step, conductivity: 0.7 },
    ].map(({ centre, radius, ...material }) => {
      const [own, bath] = [material, background].map((one) =>
        permittivityOf({ background: one }, frequency)!,
      );
      const [re, etaImag] = over(own, bath);
      return { centre, radius, eta: re - 1, etaImag };
    });

function drifted(data: Float32Array, random: Random): Float32Array {
  const cables = Array.from({ length: ANTENNAS }, (): Complex => [
    1 + DRIFT * random.normal(),
    DRIFT * random.normal(),
  ]);
  const ofPairs = cables.flatMap((sending) =>
    cables.flatMap((receiving) => times(sending, receiving)),
  );
  return products(data, Float32Array.from(FREQUENCIES.flatMap(() => ofPairs)));
}

export async function makeExample(task: TaskOptions): Promise<Example> {
  const random = createRandom('change example');
  const save = (data: Float32Array): string =>
    touchstone(drifted(data, random), FREQUENCIES, NOISE, random);
  const files: Example['files'] = {};
  for (const [i, step] of STEPS.entries()) {
    const scene = { rig, discs: discsAfter(step), size: 110, frequencies: FREQUENCIES };
    const { withObject, empty } = await recordFields(scene, createRandom('its antennas'), task);
    if (i === 0)
      Object.assign(files, { 'empty.s16p': save(empty), 'before.s16p': save(withObject) });
    files[`scan_${i + 1}.s16p`] = save(withObject);
  }
  return {
    files,
    rig,
    truth: 'a limb in which the permittivity of a spot at (10, 13) mm has risen by 0, 2 and 4',
    data: 'scan_{sample}.s16p',
    options: { empty: 'empty.s16p', before: 'before.s16p' },
  };
}
