import assert from 'node:assert/strict';
import { describeFile, readMedia } from 'equiscatter';
import { SPOT, STEPS } from '../../src/jobs/examples/change.js';
import { shareFound } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { smallDataset, usePlayground } from './playground.js';

describe("the playground's examples @slow", () => {
  let page;
  const { alert, arrival, download, drop, press, slots, type, waitForText } = usePlayground(
    (opened) => (page = opened),
  );
  const show = (example) => press(example).then(arrival);
  const shapesIn = async (file) =>
    Object.fromEntries((await describeFile(file)).arrays.map(({ name, shape }) => [name, shape]));

  it('shows a volume, with a slider through its slices', async () => {
    await show('A volume');
    await alert('a simulated measurement of a round cell');
    await waitForText('#answer .range', /Refractive index from 1\.33\d* to 1\.38/);
    const pixels = async (height) => {
      const image = page.getByAltText(`at z = ${height} µm`);
      await image.waitFor();
      return image.evaluate(async ({ src }) => (await (await fetch(src)).blob()).size);
    };
    const middle = await pixels('0.1');
    await page.press('#slice', 'Home');
    // The lowest slice lies beside the cell, and a blank picture packs smaller.
    assert.ok((await pixels('−5.5')) < middle);
    const { refractive_index: index, z } = await shapesIn(await download('#answer .save'));
    assert.deepEqual([index[0], z], [56, [56]]);
    await waitForText('#fbp .note', 'make a volume');
  });

  it('shows echoes', async () => {
    await show('Echoes');
    await waitForText('#answer .account', 'By delay-and-sum');
    await page.getByAltText('Echoes, in decibels').waitFor();
    assert.ok(await page.locator('#slice').isHidden());
    const { echo, eta } = await shapesIn(await download('#answer .save'));
    assert.deepEqual([echo.length, eta], [3, undefined]);
    assert.match(await page.textContent('#data-caption'), /These are 9 of \d+ frequencies/);
  });

  it('shows the change since an earlier scan, for the scan that is chosen', async () => {
    await show('A change');
    assert.deepEqual((await slots()).slice(1, 3), ['empty.s16p', 'before.s16p']);
    await page.selectOption('#lab-sample', 'scan_2.s16p');
    await waitForText('#answer .range', 'Permittivity changed by');
    const file = await download('#answer .save');
    const change = await readMedia(file, { variable: 'permittivity_change', quantity: 'eta' });
    assertClose([shareFound(change.read(0), { ...SPOT, eta: STEPS[1] })], [1], 0.15);
    const { before, sample, method } = (await describeFile(file)).provenance;
    assert.deepEqual([before, sample, method], ['before.s16p', 1, 'difference']);
  });

  it("draws a tank, and opens the other examples with their own settings and none of the last's", async () => {
    const examples = [
      ['Tissue in a tank', '16 sources and 16 receivers in a tank', 'In force: Material.'],
      ['Ultrasound', '32 sources and 32 receivers', 'In force: Axes; Sample rate.'],
      ['A sinogram', '90 sources and 128 receivers', 'In force: Method.'],
      ['Microwaves', '16 sources and 16 receivers', ''],
    ];
    for (const [example, rig, settings] of examples) {
      await show(example);
      await page.getByLabel(rig, { exact: true }).waitFor();
      assert.equal(await page.textContent('#lab-in-force'), settings);
    }
  });

  it("fills the answer's bar once, though the data take trials and a second attempt", async () => {
    await press('Forget the files');
    await type('Size of the grid', '16');
    const values = await page.locator('#answer progress').evaluateHandle((bar) => {
      const seen = [];
      new MutationObserver(() => seen.push(bar.position)).observe(bar, {
        attributeFilter: ['value'],
      });
      return seen;
    });
    await drop({ 'lossy.npz': await smallDataset({ absorptionRange: [0.5, 0.6] }) });
    await waitForText('#answer .warning', 'Assumed:');
    const seen = await values.jsonValue();
    assert.deepEqual(
      seen,
      seen.toSorted((a, b) => a - b),
    );
    assert.deepEqual([seen.indexOf(1), seen.length > 20], [seen.length - 1, true]);
  });
});
