import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { nodeCoordinates, toQuantity } from 'equiscatter';
import { openMedia } from 'equiscatter/node';
import { decode } from 'fast-png';
import { SPOT, STEPS } from '../../src/jobs/examples/change.js';
import { INCLUSIONS } from '../../src/jobs/examples/echoes.js';
import { stepAndGhost } from '../support/changes.js';
import { peaksAndClutter } from '../support/echoes.js';
import { shareFound } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { describeBlocks, pagesIn } from './pages.js';

/** A check that the answer in `file` has a disc of the example within `tolerance`. */
const finds = (file, disc, tolerance) => async (_, project) => {
  const media = await openMedia(project.path(file));
  assertClose([shareFound(media.read(0), disc)], [1], tolerance);
  media.close();
};

const CHECKS = {
  microwave: finds('microwave/rod.npz', { centre: [0.01, 0.012], radius: 0.012, eta: 2 }, 0.05),
  ultrasound: finds(
    'ultrasound/speed.npz',
    { centre: [0.002, 0.003], radius: 0.0025, eta: (1500 / 1580) ** 2 - 1 },
    0.05,
  ),
  sinogram: finds(
    'sinogram/cell.npz',
    { centre: [1.5e-6, 1.2e-6], radius: 0.8e-6, eta: (1.385 / 1.333) ** 2 - 1 },
    0.05,
  ),
  async tissue(_, project) {
    const { background } = JSON.parse(readFileSync(project.path('tissue/rig.json'), 'utf8'));
    const media = await openMedia(project.path('tissue/tissue.npz'));
    const permittivity = toQuantity(media.read(0), 'permittivity', { background });
    media.close();
    const tumour = { centre: [-0.012, 0.01], radius: 0.01, eta: 49.6 };
    assertClose([shareFound(permittivity, tumour)], [1], 0.1);
  },
  stack(_, project) {
    const bytes = readFileSync(project.path('stack/cell.nrrd'));
    const [size, , slices] = /sizes: (.*)/.exec(bytes.toString('latin1'))[1].split(' ').map(Number);
    const values = new Float32Array(
      Uint8Array.from(bytes.subarray(bytes.indexOf('\n\n') + 2)).buffer,
    );
    const eta = values.subarray(30 * size ** 2, 31 * size ** 2).map((index) => index - 1.333);
    const nucleolus = { centre: [0.9, -0.7], radius: 0.8, eta: 1.385 - 1.333 };
    assert.equal(slices, 56);
    assertClose([shareFound({ size, eta, domain: { side: 12.6 } }, nucleolus)], [1], 0.05);
  },
  async echoes(_, project) {
    const media = await openMedia(project.path('echoes/echo.npz'), { variable: 'echo' });
    const { size, eta, domain } = media.read(0);
    media.close();
    const { offsets } = peaksAndClutter(eta, nodeCoordinates(size, domain), INCLUSIONS, 0.003);
    assert.ok(Math.max(...offsets) < 3e-4, `${offsets}`);
  },
  async change(printed, project) {
    assert.deepEqual(printed.match(/\w+(?= change stands out)/g), ['No', 'A', 'A']);
    const media = await openMedia(project.path('change/series.npz'), {
      variable: 'permittivity_change',
    });
    const steps = STEPS.map((_, i) => stepAndGhost(media.read(i).eta, media.read(i), SPOT).step);
    media.close();
    assertClose(steps, STEPS, 0.08);
  },
  // Its training is cut short, so the answer is not yet the rod.
  'own-rig'(_, project) {
    const { width, data } = decode(readFileSync(project.path('tutorial/cascade.png')));
    assert.ok(width > 600 && new Set(data).size > 100);
  },
  'own-method'(printed) {
    const [ours, theirs] = printed.match(/0\.\d+/g).map(Number);
    assert.ok(ours < theirs / 2, printed);
  },
  'own-network'(printed) {
    const [before, after, turned] = [...printed.matchAll(/: (\S+)/g)].map((match) =>
      Number(match[1]),
    );
    assert.ok(after < 0.7 * before && turned < 1e-6, printed);
  },
  'python-and-matlab'(printed) {
    const values = [...printed.matchAll(/inside the disc: ([\d.]+)/g)].map((match) =>
      Number(match[1]),
    );
    assertClose(values, [0.5, 0.5], 0.05);
  },
};

for (const page of pagesIn('docs/tutorials'))
  describeBlocks(page, { check: CHECKS[/([\w-]+)\.md/.exec(page)[1]] });
