// An impenetrable object, against the series for a disc that conducts.
import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { fitObstacle } from '../../src/inverse/obstacle/fit.js';
import { dataOfObstacle } from '../../src/inverse/obstacle/scattering.js';
import { discSeries } from '../support/disc-series.js';

const RIGS = {
  antennas: [
    { kind: 'line', count: 10, radius: 1 },
    { kind: 'point', count: 14, radius: 1.3 },
  ],
  'the far field': [
    { kind: 'plane', count: 10 },
    { kind: 'far', count: 14 },
  ],
};
const [centre, radius, frequencies] = [[0.1, -0.05], 0.22, [1, 2.5]];
/** A density near zero makes the wave vanish on the disc, and a huge one its slope. */
const discOf = (hard) => ({ centre, radius, eta: 0, density: [hard ? 1e9 : 1e-9, 0] });

describe('an obstacle', () => {
  for (const [name, [sources, receivers]] of Object.entries(RIGS))
    for (const hard of [false, true]) {
      const rig = resolveRig({ sources, receivers, domain: { side: 1 } });
      const data = discSeries(discOf(hard), rig, frequencies);

      it(`scatters as the series says, ${hard ? 'hard' : 'soft'}, for ${name}`, () => {
        const ours = dataOfObstacle({ hard, shape: [...centre, radius] }, { rig, frequencies });
        const distance = relativeDistance(ours, data);
        assert.ok(distance < 2e-4, `${distance}`);
      });

      it(`is found from those data, ${hard ? 'hard' : 'soft'}, for ${name}`, async () => {
        const found = await fitObstacle({ rig, frequencies, data });
        assert.equal(found.hard, hard);
        const truth = [...centre, radius];
        found.shape.forEach((value, i) =>
          assert.ok(Math.abs(value - (truth[i] ?? 0)) < 1e-4, `${found.shape}`),
        );
      });
    }
});
