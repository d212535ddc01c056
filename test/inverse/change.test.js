// Changes from a baseline, on scans from a finer grid.
import assert from 'node:assert/strict';
import { createRandom } from '../../src/core/random.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { DriftFilter } from '../../src/inverse/change/difference.js';
import { patchiness } from '../../src/inverse/change/penalty.js';
import { reconstructAll } from '../../src/jobs/reconstruct-all.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { times } from '../../src/numerics/complex.js';
import { products } from '../../src/numerics/complex-vectors.js';
import { drawChanges, stepAndGhost } from '../support/changes.js';
import { collect } from '../support/command.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';

describe('a change from a baseline', () => {
  it('is found in each scan, or said not to stand out, through drifting cables', async () => {
    const steps = [0, 2, -3, 30];
    const { patch, empty, before, scans } = await drawChanges(9, { steps, drift: 0.01 });
    const answers = await collect(reconstructAll(scans, { empty, before, onWarning() {} }));
    assert.deepEqual(
      answers.map(({ changed, trusted }) => [changed, trusted]),
      steps.map((step) => [step !== 0, true]),
    );
    answers.forEach(({ changes, medium }, i) => {
      const { step, ghost } = stepAndGhost(changes.permittivity, medium, patch);
      const size = Math.abs(steps[i]);
      assert.ok(
        Math.abs(step - steps[i]) <= 0.1 * size && ghost <= 0.06 * size,
        `${step} ${ghost}`,
      );
    });
    assert.equal(new Set(answers.map(({ baseline }) => baseline)).size, 1);
  });

  it('keeps a baseline of waveform inversion where a large change has not touched it @slow', async () => {
    const { patch, empty, before, scans } = await drawChanges(9, { steps: [30], drift: 0.01 });
    const options = { empty, before, method: 'fwi', trust: false, onWarning() {} };
    const { changes, medium } = await reconstruct(scans[0].measurement, options);
    const { step, ghost } = stepAndGhost(changes.permittivity, medium, patch);
    assert.ok(Math.abs(step - 30) <= 3 && ghost <= 1.8, `${step} ${ghost}`);
  });

  it("is in doubt if something else has changed, such as the receivers' order @slow", async () => {
    const { empty, before, scans } = await drawChanges(6, { steps: [0] });
    const { data, ...scan } = scans[0].measurement;
    const width = 2 * scan.rig.sources.positions.length;
    const swapped = data.map((_, i) => data[i - (i % width) + ((i + 6) % width)]);
    const { trusted } = await reconstruct(
      { ...scan, data: swapped },
      { empty, before, onWarning() {} },
    );
    assert.equal(trusted, false);
  });

  it("takes the antennas' drifts out, by a filter that has an adjoint", () => {
    const rig = resolveRig({
      sources: { kind: 'line', count: 8, radius: 1 },
      receivers: 'sources',
    });
    const random = createRandom('drifts');
    const [data, a, b] = [0, 1, 2].map((seed) => randomArray(256, seed));
    const filter = new DriftFilter(
      { rig, frequencies: [1, 2], data },
      Float64Array.from(randomArray(128, 3), Math.abs),
    );
    assertClose([dot(filter.apply(a), b)], [dot(a, filter.adjoint(b))], 1e-5);
    const cables = () =>
      Array.from({ length: 8 }, () => [1 + 0.1 * random.normal(), 0.1 * random.normal()]);
    const factors = [0, 1].flatMap(() => {
      const receiving = cables();
      return cables().flatMap((one) => receiving.flatMap((other) => times(one, other)));
    });
    const left = filter.difference(products(data, Float32Array.from(factors)));
    assert.ok(dot(left, left) < 1e-10 * dot(data, data));
  });

  it('has a penalty whose gradient agrees with finite differences', () => {
    const [maps, direction] = [0, 1].map((seed) => Float64Array.from(randomArray(72, seed)));
    const at = (step) =>
      patchiness(
        maps.map((value, i) => value + step * direction[i]),
        6,
        2,
        3,
      );
    assertClose(
      [dot(at(0).gradient, direction)],
      [(at(1e-6).value - at(-1e-6).value) / 2e-6],
      1e-6,
    );
  });
});
