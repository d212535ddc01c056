import assert from 'node:assert/strict';
import { loadModel, serializeModel, train } from 'equiscatter';
import { smallSample } from '../support/small-ring.js';
import { smallDataset, usePlayground } from './playground.js';

describe("the playground, with one's own models @slow", () => {
  let page, data, trained, learnt;
  const { alert, download, drop, errorOf, press, slots, slowMethods, startTraining, waitForText } =
    usePlayground((opened) => (page = opened));
  const chosen = () => page.inputValue('#model');

  it('trains a cascade for the loaded rig that beats back-projection', async () => {
    await drop({ 'discs.npz': (data = await smallDataset()) });
    const linear = await errorOf('fbp');
    // Every other thread has then started.
    await errorOf('network');
    await page.selectOption('#train-family', 'discs');
    await page.selectOption('#train-model', 'cascade');
    await page.selectOption('#train-seconds', '5');
    await page.selectOption('#train-samples', '32');
    await startTraining(2);
    await waitForText('#train-status', /^Finished.* against .* “yours \(discs\)”/);
    await page.selectOption('#model', 'yours (discs)');
    learnt = await errorOf('network');
    assert.ok(learnt < linear, `${learnt} against ${linear}`);
    await waitForText('#answer .account', 'By the model “yours (discs)”');
    await waitForText('#answer .range', 'give or take');
    trained = await download('#save-model');
  });

  it('says before it trains that a network cannot take the rig', async () => {
    await page.selectOption('#train-model', 'uncompressed');
    await page.selectOption('#train-seconds', '600');
    await press('Train');
    await waitForText('#train-status', /cannot take the data above.* full ring/);
    assert.doesNotMatch(await page.textContent('#train-status'), /`/);
  });

  it('chooses a new model only if it does better than the one in use', async () => {
    const options = { model: 'cascade', width: 4, stages: 1, epochs: 1 };
    const weak = serializeModel(await train([await smallSample({ seed: 4 })], options));
    await page.reload();
    await slowMethods(false);
    await drop({ 'weak.safetensors': weak, 'discs.npz': data });
    await alert(/weak.safetensors: Its \w+ here is .* against .* not chosen/);
    assert.equal(await chosen(), '');
    assert.equal((await slots())[0], 'discs.npz');

    await page.selectOption('#model', 'weak.safetensors');
    await drop({ 'weak.safetensors': trained });
    await alert(/by the model “weak.safetensors”.* as “weak.safetensors 2”, and was chosen/);
    assert.equal(await chosen(), 'weak.safetensors 2');
    assert.equal(await errorOf('network'), learnt);
    await waitForText('#answer .range', 'give or take');
    await page.getByLabel('Stage 8: the error bar').waitFor();
  });

  it('does not choose a model that cannot run on the rig, or that would not make the answer', async () => {
    await drop({ 'ring.safetensors': serializeModel(await loadModel('paper')) });
    await alert(/cannot run on these data.* not chosen/);
    await page.click('#lab-settings summary');
    await page.selectOption('#lab-method', 'fbp');
    await waitForText('#answer .account', 'By back-projection');
    await drop({ 'idle.safetensors': trained });
    await alert(/would be by back-projection.* not chosen/);
    assert.equal(await chosen(), 'weak.safetensors 2');
  });

  it('does not choose a model when there are no data', async () => {
    await press('Forget the files');
    await drop({ 'early.safetensors': trained });
    await alert('There were no data to try it on');
    assert.equal(await chosen(), '');
  });
});
