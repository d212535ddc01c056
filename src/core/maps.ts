// The images that a medium may hold, and a medium as one array [map, y, x] that is zero in the background.
import type { Domain, Medium } from './types.js';

/** What each holds in the background, and its name in a file. */
export const MAPS = {
  eta: { blank: 0, stored: 'eta' },
  etaImag: { blank: 0, stored: 'eta_imag' },
  density: { blank: 1, stored: 'density' },
  displaced: { blank: 0, stored: 'displaced' },
  relaxation: { blank: 0, stored: 'relaxation' },
};

export type MapName = keyof typeof MAPS;
export type Images = Pick<Medium, MapName>;

export const MAP_NAMES = /* @__PURE__ */ Object.keys(MAPS) as MapName[];

export function toMaps(medium: Medium, names: MapName[]): Float64Array {
  const nodes = medium.size ** 2;
  const maps = new Float64Array(names.length * nodes);
  names.forEach((name, map) => {
    const [image, { blank }] = [medium[name], MAPS[name]];
    if (image) maps.set(blank ? image.map((value) => value - blank) : image, map * nodes);
  });
  return maps;
}

/** Each map as it is, such as those of a gradient. */
export function splitMaps(maps: Float32Array | Float64Array, names: MapName[]): Images {
  const nodes = maps.length / names.length;
  const imageAt = (map: number): Float32Array =>
    Float32Array.from(maps.subarray(map * nodes, (map + 1) * nodes));
  return Object.fromEntries(names.map((name, map) => [name, imageAt(map)])) as Images;
}

export function fromMaps(
  maps: Float32Array | Float64Array,
  names: MapName[],
  size: number,
  domain?: Domain,
): Medium {
  const images = splitMaps(maps, names);
  for (const name of names.filter((one) => MAPS[one].blank))
    images[name] = images[name]!.map((value) => value + MAPS[name].blank);
  return { size, ...images, ...(domain && { domain: structuredClone(domain) }) };
}

/** The medium with `change` made to each image that it has. */
export function withImages(
  medium: Medium,
  change: (image: Float32Array, name: MapName) => Float32Array,
): Medium {
  const changed = { ...medium };
  for (const name of MAP_NAMES) if (medium[name]) changed[name] = change(medium[name], name);
  return changed;
}
