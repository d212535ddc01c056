// Scans of a limb in a bath before and after a patch has changed, from a finer grid and with drifting cables.
import { createRandom } from '../../src/core/random.js';
import { nodeCoordinates } from '../../src/core/geometry.js';
import { permittivityOf } from '../../src/forward/background.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { recordFields } from '../../src/jobs/examples/bench.js';
import { over, polar, times } from '../../src/numerics/complex.js';

/** `steps` are the patch's rises of permittivity. `noise` is a share of the weakest pair's field. */
export async function drawChanges(seed, { steps, noise = 2e-3, drift = 3e-3, beam } = {}) {
  const random = createRandom('changes', seed);
  const count = [16, 20, 24][seed % 3];
  const background = {
    permittivity: random.uniform(18, 28),
    conductivity: random.uniform(0.1, 0.3),
  };
  const description = {
    sources: { kind: 'line', count, radius: random.uniform(68, 80) },
    receivers: 'sources',
    background,
    domain: { radius: 48, unit: 'mm' },
  };
  const rig = resolveRig(description);
  const top = random.uniform(1.7e9, 2.2e9);
  const frequencies = [0.4, 0.6, 0.8, 1].map((share) => share * top);
  const [limb, turn] = [random.uniform(30, 40), random.uniform(0, 7)];
  const patch = {
    centre: polar(random.uniform(0.01, 0.02), turn),
    radius: random.uniform(0.007, 0.011),
  };
  const shapes = [
    { centre: [0, 0], radius: random.uniform(0.032, 0.038) },
    { centre: polar(0.016, turn + 3), radius: 0.009 },
    patch,
  ];
  const discsAt = (step) => (frequency) =>
    [
      [limb, 0.7],
      [13, 0.2],
      [limb + step, 0.7],
    ].map(([permittivity, conductivity], i) => {
      const own = permittivityOf({ background: { permittivity, conductivity } }, frequency);
      const [re, etaImag] = over(own, permittivityOf(rig, frequency));
      return { ...shapes[i], eta: re - 1, etaImag };
    });

  function recorded(fields) {
    const data = new Float32Array(fields.length);
    for (let start = 0; start < data.length; start += 2 * count ** 2) {
      const cables = Array.from({ length: count }, () => [
        1 + drift * random.normal(),
        drift * random.normal(),
      ]);
      const level = noise * Math.hypot(fields[start + count], fields[start + count + 1]);
      for (let pair = 0, at = start; pair < count ** 2; pair++, at += 2) {
        const [source, receiver] = [Math.floor(pair / count), pair % count];
        const value = times([fields[at], fields[at + 1]], times(cables[source], cables[receiver]));
        data.set(
          value.map((part) => part + level * random.normal()),
          at,
        );
      }
    }
    return { rig, frequencies, data };
  }
  const fields = new Map();
  for (const step of new Set([0, ...steps])) {
    const scene = { rig: description, discs: discsAt(step), size: 105, frequencies, beam };
    fields.set(step, await recordFields(scene, createRandom('gains', seed), { onWarning() {} }));
  }
  return {
    patch,
    empty: recorded(fields.get(0).empty),
    before: recorded(fields.get(0).withObject),
    scans: steps.map((step) => ({ measurement: recorded(fields.get(step).withObject) })),
  };
}

/** The mean of `map` over the inner half of the patch, and its largest magnitude over 5 mm outside it. */
export function stepAndGhost(map, { size, domain }, { centre, radius }) {
  const { x, y } = nodeCoordinates(size, domain);
  const distance = (node) =>
    Math.hypot(x[node % size] - centre[0], y[Math.floor(node / size)] - centre[1]);
  const inner = map.filter((_, node) => distance(node) < radius / 2);
  const outer = map.filter((_, node) => distance(node) > radius + 0.005);
  return {
    step: inner.reduce((sum, value) => sum + value) / inner.length,
    ghost: Math.max(...outer.map(Math.abs)),
  };
}
