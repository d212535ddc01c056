// The driver's rules, with a stand-in for the network whose answer is known.
import assert from 'node:assert/strict';
import { Attempts } from '../../src/driver/attempt.js';
import { outdoes, solve } from '../../src/driver/index.js';
import { outcomeOf } from '../../src/driver/outcome.js';
import { simulate } from '../../src/index.js';
import { toProblem } from '../../src/inverse/problem.js';
import { excessOf } from '../../src/inverse/score/fit.js';
import { DISC } from '../inverse/scenes.js';
import { discMedium } from '../support/disc-series.js';
import { assertError } from '../support/numerics.js';

const SIZE = 24;
const truth = discMedium(DISC, SIZE);
const times = (scale) => ({ ...truth, eta: truth.eta.map((value) => scale * value) });

describe('the driver', () => {
  let problem;
  before(async () => {
    const data = await simulate(truth, { frequencies: [1, 2], angles: 16, noise: 0.01 });
    problem = toProblem(data, { size: SIZE });
  });

  async function drive(answer) {
    const network = {
      name: 'network',
      fitsData: true,
      async run(_, { onWarning }) {
        onWarning({ code: 'of-the-network' });
        return { report: { stop: 'stalled', history: [] }, corrected: answer.medium, ...answer };
      },
    };
    const attempts = new Attempts({});
    const best = await solve({ method: network, problem }, attempts);
    return { ...outcomeOf(best, attempts), warnings: best.warnings.map(({ code }) => code) };
  }
  const summary = ({ attempts }) => attempts.map(({ method, chosen }) => [method, chosen]);

  it('stops at an answer that fits', async () => {
    const outcome = await drive({ medium: truth });
    assert.deepEqual(summary(outcome), [['network', true]]);
    assert.deepEqual([outcome.handedOver, outcome.warnings], [undefined, ['of-the-network']]);
  });

  it('goes on from one that does not, names what made the answer, and drops the warnings of the other', async () => {
    const outcome = await drive({ medium: times(0.85), errorBar: truth.eta });
    assert.deepEqual(summary(outcome), [
      ['network', false],
      ['fwi', true],
    ]);
    assert.deepEqual([outcome.method, outcome.errorBar, outcome.warnings], ['fwi', undefined, []]);
    assert.equal(outcome.handedOver, outcome.attempts[1].reason);
    assert.ok(outcome.attempts[1].misfit < 0.015 && outcome.attempts[0].misfit > 0.1);
    assert.ok(outcome.report.history[0] < 0.2, 'It did not start from the first answer.');
    assertError(outcome.medium, truth, 0.2);
  });

  it("goes on from the network's own start if its stages made that worse", async () => {
    const outcome = await drive({ medium: times(0.8), corrected: times(0.98) });
    assert.equal(outcome.method, 'fwi');
    assert.ok(outcome.report.history[0] < 0.05, String(outcome.report.history));
  });

  it('asks a later answer to win clearly, and less of it if it shows another object', async () => {
    const attempt = (scale, misfit) => ({
      answer: { medium: times(scale) },
      score: async () => ({ misfit: [misfit], tolerance: 0.1 }),
    });
    const wins = (scale, share) => outdoes(attempt(scale, 0.2 * share), attempt(1, 0.2));
    assert.deepEqual([await wins(1.2, 0.4), await wins(1.2, 0.7)], [true, false]);
    assert.deepEqual([await wins(-1, 0.7), await wins(-1, 0.8)], [true, false]);
  });

  it('gives nothing for a misfit below the noise', () => {
    const excessAt = (misfit) => excessOf({ misfit: [misfit], noise: [0.1] });
    assert.equal(excessAt(0.01), excessAt(0.1));
    assert.ok(excessAt(0.2) > excessAt(0.1));
  });
});
