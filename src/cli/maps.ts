// Stored maps of any quantity, ours or another program's, and the bath that turns them into η.
import { middleOf } from '../core/geometry.js';
import type { Medium } from '../core/types.js';
import { frequenciesOf, resolveBackground } from '../forward/rig-description.js';
import type { Quantity, QuantityOptions } from '../inverse/quantity.js';
import { parseRig } from '../io/formats/rig-json.js';
import { bathIn } from '../jobs/stored-bath.js';
import { describePath, openAnswers, openMedia, type PathOptions } from '../node/files/open.js';
import { openSource } from '../node/files/store.js';
import { median } from '../numerics/vectors.js';

export interface BathFlags {
  rig?: string;
  frequencies?: number[];
}

/** That of `--rig`, if it is given. */
export function bathOf({ rig: path, frequencies }: BathFlags): QuantityOptions | undefined {
  if (path === undefined) return undefined;
  const source = openSource(path);
  try {
    const rig = parseRig(source, 'partial');
    const band = frequencies ?? frequenciesOf(rig);
    return {
      speed: rig.speed,
      background: resolveBackground(rig),
      frequency: band && middleOf(band),
    };
  } finally {
    source.close();
  }
}

/** That which a file of ours holds. */
export async function storedBath(path: string): Promise<QuantityOptions | undefined> {
  const quiet = { onWarning() {} };
  const { formatVersion, rig, frequencies } = await describePath(path, quiet);
  if (formatVersion === undefined) return undefined;
  if (rig)
    return { speed: rig.speed, background: rig.background, frequency: middleOf(frequencies!) };
  const answers = await openAnswers([path], quiet);
  try {
    const { medium, constants } = answers.read(0);
    const bath = bathIn(constants);
    return bath && { ...bath, frequency: medium.referenceFrequency ?? bath.frequency };
  } finally {
    answers.close();
  }
}

/** The bath whose `quantity` is the commonest value along the map's edge. */
function bathAround({ size, eta }: Medium, quantity: Quantity): QuantityOptions | undefined {
  const edge = median(
    eta.filter((_, node) => node < size || node >= size * (size - 1) || (node + 1) % size < 2),
  );
  if (quantity === 'sound-speed') return { speed: edge };
  if (quantity === 'permittivity') return { background: { permittivity: edge } };
  return quantity === 'refractive-index' ? { background: { permittivity: edge ** 2 } } : undefined;
}

/**
 * The options that read the maps of a file as η, and the bath that they take. Without a `known` one, that is what surrounds
 * the object. The `quantity` of `reading` counts only where the array's name says nothing.
 */
export async function mapOptions(
  path: string,
  reading: PathOptions,
  known?: QuantityOptions,
): Promise<{ options: PathOptions; bath?: QuantityOptions }> {
  const { formatVersion } = await describePath(path, { onWarning() {} }).catch(() => ({
    formatVersion: undefined,
  }));
  if (formatVersion !== undefined && !reading.variable)
    return { options: { ...reading, quantity: undefined }, bath: known };
  const raw = await openMedia(path, { ...reading, quantity: 'eta', onWarning() {} });
  try {
    const quantity = raw.files[0].holds?.quantity ?? reading.quantity ?? 'eta';
    const bath = known?.speed || known?.background ? known : bathAround(raw.read(0), quantity);
    const { speed, background, frequency } = bath ?? {};
    const frequencies = frequency ? [frequency] : reading.frequencies;
    return { options: { ...reading, quantity, rig: { speed, background }, frequencies }, bath };
  } finally {
    raw.close();
  }
}
