// A few draws of the study in docs/results.md, and what no diagnosis may say.
import assert from 'node:assert/strict';
import { causeOf, OTHER_FAULTS, runDraw, SOUND, withFaults } from '../support/faults.js';
import { scatteredData } from '../support/laboratory.js';

describe('the diagnosis', () => {
  for (const kind of ['antenna-order', 'uncertain-place', 'swapped-scans', 'few-directions'])
    it(`names ${kind} first, and doubts the answer`, async () => {
      const { warnings, trusted } = await runDraw(OTHER_FAULTS[kind], `test ${kind}`);
      assert.deepEqual([causeOf(warnings[0]), trusted], [kind, false]);
    });

  for (const kind of ['bad-frequency', 'outside-domain', 'total-fields'])
    it(`only names ${kind} when the data are to be taken as given`, async () => {
      const { warnings, trusted, assumed } = await runDraw(withFaults([kind]), `test ${kind}`, {
        asGiven: true,
      });
      assert.deepEqual([causeOf(warnings[0]), trusted, assumed], [kind, false, []]);
    });

  for (const kind of ['scattered fields', 'an empty measurement', 'total fields'])
    it(`has no word against ${kind}, and assumes nothing`, async () => {
      const { right, warnings, assumed } = await runDraw(SOUND[kind], `test ${kind}`);
      assert.deepEqual([right, warnings, assumed], [true, [], []]);
    });

  it('keeps the convention that was stated, and says that the data refute it', async () => {
    const wrong = (scene) => ({
      ...SOUND['an empty measurement'](scene),
      reading: { timeConvention: 'exp(+iwt)' },
      options: { iterations: 2 },
    });
    const { warnings, trusted, assumed } = await runDraw(wrong, 'convention');
    const [{ remedy, refuted }] = warnings;
    assert.deepEqual(
      [remedy, refuted, trusted, assumed],
      [{ timeConvention: 'exp(-iwt)' }, ['timeConvention'], false, []],
    );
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
