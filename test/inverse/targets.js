// The Institut Fresnel's targets, and how their parts are read off a reconstruction.
import { nodeCoordinates } from '../../src/core/geometry.js';

export const plastic = (x, y, radius = 15.5) => ({ material: 'plastic', centre: [x, y], radius });
export const foam = (x, y) => ({ material: 'foam', centre: [x, y], radius: 40 });

/** Lengths are in millimetres. */
export const MEASURED_TARGETS = {
  'dielTM_dec8f.txt': [plastic(1, 26, 15)],
  'FoamDielExtTM.exp': [foam(0, 0), plastic(-55.5, 0)],
};

/** Halfway from the material's permittivity to that of what can surround it. */
const THRESHOLD = { plastic: 2.2, foam: 1.22 };
const BLUR = 3;

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const mean = (items, value) => items.reduce((sum, item) => sum + value(item), 0) / items.length;

/**
 * Each part's centroid, its distance from the true centre, and the mean permittivity within three
 * quarters of its radius. Nodes above the threshold go to the nearest true part of that material.
 */
export function measureParts({ size, eta, domain }, parts) {
  const { x, y } = nodeCoordinates(size, domain);
  const nodes = Array.from(eta, (value, i) => ({
    at: [1000 * x[i % size], 1000 * y[Math.floor(i / size)]],
    permittivity: 1 + value,
  }));
  const rods = parts.filter(({ material }) => material === 'plastic');
  const covers = (part, at) => distance(at, part.centre) < part.radius + BLUR;
  const onRod = (at) => rods.some((rod) => covers(rod, at));
  return parts.map((part) => {
    const { material, centre, radius } = part;
    const owns = (at) =>
      material === 'plastic'
        ? rods.every((rod) => distance(at, rod.centre) >= distance(at, centre))
        : rods.every((rod) => covers(part, rod.centre) || !covers(rod, at));
    const body = nodes.filter((node) => node.permittivity > THRESHOLD[material] && owns(node.at));
    const found = [0, 1].map((axis) => mean(body, ({ at }) => at[axis]));
    const core = nodes.filter(
      ({ at }) => distance(at, found) < 0.75 * radius && (material === 'plastic' || !onRod(at)),
    );
    const permittivity = mean(core, (node) => node.permittivity);
    return { material, centre: found, offset: distance(found, centre), permittivity };
  });
}
