// Complex data that were saved as amplitude and phase.
import { areParts, type Catalog, joinParts, type StoredArray } from '../arrays/stored.js';
import { badReadOption } from './options.js';

const AMPLITUDE = /(^|[^a-z])(amplitude|magnitude|amp|mag|abs)(_db)?(?![a-z])/i;
const PHASE = /(^|[^a-z])phase(_deg(?:rees)?|_rad(?:ians)?)?(?![a-z])/i;

type Named = { name: string; complex?: boolean };

export const isPhase = ({ name, complex }: Named): boolean => !complex && PHASE.test(name);

export const isAmplitude = ({ name, complex }: Named): boolean => !complex && AMPLITUDE.test(name);

/** What the array's name or its attribute says. */
const unitOf = ({ texts }: Catalog, { name }: StoredArray): string =>
  `${/_([a-z]+)$/i.exec(name)?.[1] ?? ''} ${(texts.get(`${name}/units`) ?? texts.get(`${name}/unit`))?.() ?? ''}`;

const radiansOf = (catalog: Catalog, phase: StoredArray): number =>
  /\bdeg|°/i.test(unitOf(catalog, phase)) ? Math.PI / 180 : 1;

/** A field of amplitude 1. */
export function fromPhase(catalog: Catalog, phase: StoredArray): StoredArray {
  if (phase.complex)
    throw badReadOption('phaseOnly', `"${phase.name}" is complex, so it has an amplitude too`);
  const radians = radiansOf(catalog, phase);
  const read: StoredArray['read'] = (slab) => {
    const angles = phase.read(slab);
    const values = new Float32Array(2 * angles.length);
    for (let i = 0; i < angles.length; i++) {
      values[2 * i] = Math.cos(radians * angles[i]);
      values[2 * i + 1] = Math.sin(radians * angles[i]);
    }
    return values;
  };
  return { ...phase, complex: true, read };
}

/** Undefined unless they are an amplitude and a phase of one shape, in either order. */
export function joinPolar(catalog: Catalog, pair: StoredArray[]): StoredArray | undefined {
  const [amplitude, phase] = [isAmplitude, isPhase].map((is) => pair.find(is));
  if (!amplitude || !phase || amplitude === phase || !areParts(amplitude, phase)) return undefined;
  const inDecibels = /\bdb\b/i.test(unitOf(catalog, amplitude));
  const radians = radiansOf(catalog, phase);
  const joined = joinParts(`${amplitude.name}+${phase.name}`, amplitude, phase);
  const read: StoredArray['read'] = (slab) => {
    const values = joined.read(slab);
    for (let i = 0; i < values.length; i += 2) {
      const [size, angle] = [
        inDecibels ? 10 ** (values[i] / 20) : values[i],
        radians * values[i + 1],
      ];
      values[i] = size * Math.cos(angle);
      values[i + 1] = size * Math.sin(angle);
    }
    return values;
  };
  return { ...joined, read };
}

/** Each pair such as total_amplitude and total_phase, joined. */
export function polarArrays(catalog: Catalog): StoredArray[] {
  const rest = (name: string, word: RegExp): string => name.replace(word, '$1').toLowerCase();
  const phases = new Map(
    catalog.arrays.filter(isPhase).map((array) => [rest(array.name, PHASE), array]),
  );
  return catalog.arrays.filter(isAmplitude).flatMap((amplitude) => {
    const phase = phases.get(rest(amplitude.name, AMPLITUDE));
    return (phase && joinPolar(catalog, [amplitude, phase])) ?? [];
  });
}
