// A few draws of the study in docs/results.md, and what no diagnosis may say.
import assert from 'node:assert/strict';
import { causeOf, FAULTS, runDraw, SOUND } from '../support/faults.js';
import { scatteredData } from '../support/laboratory.js';

describe('the diagnosis', () => {
  for (const kind of [
    'bad-frequency',
    'antenna-order',
    'outside-domain',
    'total-fields',
    'uncertain-place',
  ])
    it(`names ${kind} first`, async () => {
      const { warnings } = await runDraw(FAULTS[kind], `test ${kind}`);
      assert.equal(causeOf(warnings[0]), kind);
    });

  for (const kind of ['scattered fields', 'an empty measurement', 'total fields'])
    it(`has no word against ${kind}`, async () =>
      assert.deepEqual(await runDraw(SOUND[kind], `test ${kind}`), { right: true, warnings: [] }));

  it('advises the other convention, and not the one that was given', async () => {
    const wrong = (scene) => ({
      ...SOUND['an empty measurement'](scene),
      reading: { timeConvention: 'exp(+iwt)' },
      options: { iterations: 2 },
    });
    const { warnings } = await runDraw(wrong, 'convention');
    assert.deepEqual(warnings[0].remedy, { timeConvention: 'exp(-iwt)' });
  });

  it('does not advise an empty measurement that was given', async () => {
    function louder(scene) {
      const { data, empty } = SOUND['an empty measurement'](scene);
      return {
        data: data.map((value, i) => value * (2 + Math.sin(i >> 5))),
        empty,
        options: { iterations: 5 },
      };
    }
    const { warnings } = await runDraw(louder, 'louder');
    assert.ok(warnings.length > 0);
    for (const { message } of warnings) assert.doesNotMatch(message, /[Gg]ive the `empty`|`total/);
  });

  /** Reciprocal data of no object: each pair has a sign of its own. */
  function senseless(scene) {
    scene.frequencies = scene.frequencies.slice(0, 1);
    const data = scatteredData(scene, { ...scene.disc, eta: 0.2 });
    const { length } = scene.rig.receivers.positions;
    const sign = (pair) => Math.sign(Math.sin(1 + 7 * (pair % length) * Math.floor(pair / length)));
    return data.map((value, i) => value * sign(i >> 1));
  }

  it('says so when it does not know, and blames neither a cycle nor the iterations', async () => {
    for (const options of [{}, { iterations: 15 }]) {
      const { warnings } = await runDraw(
        (scene) => ({ data: senseless(scene), options }),
        'senseless',
      );
      const { cause, remedy } = warnings.find(({ code }) => code === 'poor-fit');
      assert.deepEqual([cause, remedy], ['unexplained', undefined]);
    }
  });

  it('tells an inversion that ran out of iterations, and asks for more than it had', async () => {
    function thick(scene) {
      scene.frequencies = scene.frequencies.slice(-1);
      return {
        data: scatteredData(scene, { ...scene.disc, eta: 0.7 }),
        reading: { tolerance: 0.01 },
        options: { iterations: 4 },
      };
    }
    const [{ cause, remedy }] = (await runDraw(thick, 'thick')).warnings;
    assert.deepEqual([cause, remedy], ['few-iterations', { iterations: 60 }]);
  });
});
