import assert from 'node:assert/strict';
import {
  createMedium,
  describeFile,
  encodeDataset,
  loadModel,
  readMedia,
  relativeError,
  serializeModel,
  simulate,
  train,
} from 'equiscatter';
import { decode } from 'fast-png';
import { assertClose } from '../support/numerics.js';
import { smallDataset, usePlayground } from './playground.js';

describe('the playground @slow', () => {
  let page;
  const {
    alert,
    captionOf,
    download,
    downloadSample,
    drop,
    errorOf,
    openPage,
    press,
    provenanceOf,
    slowMethods,
    startTraining,
    waitForText,
  } = usePlayground((opened) => (page = opened));
  const pixelsOf = (id) => page.locator(id).evaluate((canvas) => canvas.toDataURL());

  /** Between two points, given from 0 to 1 with y downwards. */
  async function stroke(from, to) {
    await page.locator('#object').scrollIntoViewIfNeeded();
    const { x, y, width } = await page.locator('#object').boundingBox();
    await page.mouse.move(x + from[0] * width, y + from[1] * width);
    await page.mouse.down();
    await page.mouse.move(x + to[0] * width, y + to[1] * width, { steps: 3 });
    await page.mouse.up();
  }

  it('opens on an object that the network recovers better than back-projection', async () => {
    assert.ok((await errorOf('network')) < (await errorOf('fbp')));
    assert.match(await page.textContent('#backend-used'), /WebAssembly/);
    assert.equal(await page.locator('#data canvas').count(), 3);
    assert.equal(await page.locator('.best').getAttribute('id'), 'network');
    assert.ok(await page.locator('#answer').isHidden());
    assert.match(await page.textContent('#data-caption'), /The diagonal/);
  });

  it('shows the family of the object that Undo brings back, and goes on from that', async () => {
    const first = await page.inputValue('#family');
    await page.selectOption('#family', 'discs');
    await waitForText('#object-name', 'discs, sample 0');
    await press('Another');
    await waitForText('#object-name', 'discs, sample 1');
    await press('Clear');
    assert.equal(await page.inputValue('#family'), '');
    for (let step = 0; step < 3; step++) await press('Undo');
    assert.equal(await page.inputValue('#family'), first);
    await press('Another');
    await waitForText('#object-name', `${first}, sample 1`);
  });

  it('keeps the object when a click misses the marked circle', async () => {
    const name = await page.textContent('#object-name');
    await stroke([0.03, 0.03], [0.04, 0.03]);
    assert.ok(await page.locator('#support').isVisible());
    assert.equal(await page.textContent('#object-name'), name);
  });

  it('sends the wave from the side that is clicked', async () => {
    await page.getByLabel('travelling towards 30°').waitFor();
    const before = await pixelsOf('#wave');
    const { width } = await page.locator('#wave').boundingBox();
    await page.click('#wave', { position: { x: width / 2, y: 10 } });
    await page.getByLabel('travelling towards 270°').waitFor();
    assert.notEqual(await pixelsOf('#wave'), before);
  });

  it('simulates and recovers what the mouse draws, with y upwards', async () => {
    await press('Clear');
    await waitForText('#fbp .note', 'Draw an object');
    await stroke([0.3, 0.3], [0.6, 0.3]);
    const error = await errorOf('fbp');

    const { medium, measurement } = await downloadSample();
    const valueAt = (row, column) => Number(medium.eta[row * 80 + column].toFixed(3));
    assert.deepEqual([valueAt(56, 30), valueAt(24, 30), valueAt(56, 60)], [0.3, 0, 0]);
    assertClose(measurement.data, (await simulate(medium)).data, 1e-4);
    const estimate = (await readMedia(await download('#fbp .save'))).read(0);
    assert.ok(Math.abs(relativeError(estimate, medium) - error) < 0.006);
    assert.ok(decode(await download('#save-picture')).width > 500);
  });

  it('erases without a trace, drops the old stages, and undoes', async () => {
    const before = await pixelsOf('#object');
    await page.locator('#stages figure').first().waitFor();
    await page.fill('#contrast', '0');
    await stroke([0.3, 0.3], [0.6, 0.3]);
    await waitForText('#fbp .note', 'Draw an object');
    assert.ok(await page.locator('#cascade').isHidden());
    await press('Undo');
    assert.equal(await pixelsOf('#object'), before);
  });

  it("doubts a broad stroke, gives its bar's true coverage, and marks nothing green", async () => {
    await page.fill('#contrast', '1');
    await page.fill('#brush', '24');
    await stroke([0.3, 0.5], [0.7, 0.5]);
    assert.ok((await errorOf('network')) > 0.5);
    await waitForText('#network .warning', 'does not explain the data');
    await page.getByLabel('Stage 6: the error bar').waitFor();
    assert.ok(await page.locator('#cascade-doubt').isVisible());
    assert.equal(await page.locator('.best').count(), 0);

    const { medium: truth } = await downloadSample();
    const answer = await download('#network .save');
    const [{ eta }, { eta: bar }] = [
      (await readMedia(answer)).read(0),
      (await readMedia(answer, { variable: 'error_bar' })).read(0),
    ];
    const nodes = [...eta.keys()].filter((i) => truth.eta[i]);
    const held = nodes.filter((i) => Math.abs(eta[i] - truth.eta[i]) <= bar[i]);
    const caption = await page.locator('#stages figure').last().textContent();
    const [, share] = /0± [\d.]+holds at ([\d.]+)%/.exec(caption);
    assert.ok(Math.abs(share - (100 * held.length) / nodes.length) <= 0.5, caption);
    await page.fill('#contrast', '0.3');
    await page.fill('#brush', '6');
  });

  it('draws, undoes a whole stroke and adds noise by keyboard', async () => {
    await page.hover('#object');
    await page.getByRole('button', { name: 'Clear' }).press('Enter');
    for (const key of ['ArrowLeft', 'ArrowLeft', 'Space']) await page.press('#object', key);
    const stamped = await pixelsOf('#object');
    async function drawWith(key) {
      await page.keyboard.down('Shift');
      for (let step = 0; step < 2; step++) await page.keyboard.press(key);
      await page.keyboard.up('Shift');
    }
    await drawWith('ArrowDown');
    assert.notEqual(await pixelsOf('#object'), stamped);
    await page.keyboard.press('Control+z');
    assert.equal(await pixelsOf('#object'), stamped);
    for (let step = 0; step < 2; step++) await page.keyboard.press('ArrowUp');
    await drawWith('ArrowUp');
    await errorOf('fbp');
    const clean = await downloadSample();
    assert.ok(clean.medium.eta[44 * 80 + 36] > 0.29 && clean.medium.eta[40 * 80 + 44] === 0);

    await page.press('#noise', 'End');
    await errorOf('fbp');
    const { data } = (await downloadSample()).measurement;
    assert.throws(() => assertClose(data, clean.measurement.data, 0.499));
    assertClose(data, clean.measurement.data, 0.501);
    await page.press('#noise', 'Home');
  });

  it('says what is wrong with a bad file, and keeps its name as text', async () => {
    const name = '<img src=x onerror=alert(1)>.npz';
    await drop({ [name]: [0x50, 0x4b, 3, 4, 1, 2, 3] });
    await alert(`Could not open ${name}`);
    await page.keyboard.press('Escape');
    assert.ok(await page.locator('#notice').isHidden());

    await drop({ [name]: `${'0,0.1,'.repeat(9)}0,0\n`.repeat(20) });
    await waitForText('#object-name', name);
    assert.equal(await page.locator('img[onerror]').count(), 0);
  });

  it('warns of a coarse grid without asking for a size, which it cannot set', async () => {
    await drop({ 'strong.csv': `${'0,'.repeat(9)}4,${'0,'.repeat(9)}0\n`.repeat(20) });
    await waitForText('#data-warning', 'The grid has only');
    assert.doesNotMatch(await page.textContent('#data-warning'), /size/);
  });

  it('runs every method on a dropped HDF5 file, with a dropped model', async () => {
    const medium = createMedium('smooth', { size: 24 });
    const samples = [{ medium, measurement: await simulate(medium, { frequencies: [1.5, 3] }) }];
    await drop({ 'small.h5': await encodeDataset(samples) });
    await waitForText('#network small', 'universal');
    await page.selectOption('#model', 'general');
    await waitForText('#network .note', 'the data have 24 angles');

    await drop({
      'small.safetensors': serializeModel(await train(samples, { epochs: 8, width: 4 })),
    });
    await alert('as “small.safetensors”, and was chosen');
    const network = await errorOf('network');
    await slowMethods(true);
    assert.ok((await errorOf('refined')) < network);
    await waitForText(
      '#refined small',
      'inversion, from the answer of the model “small.safetensors”',
    );
    const { method, model, refine } = await provenanceOf('#refined .save');
    assert.deepEqual([method, model, refine], ['fwi', 'small.safetensors', true]);
    assert.ok((await errorOf('fwi')) < (await errorOf('fbp')));
    await slowMethods(false);
  });

  it("does not pass off another method's picture as the network's, and says what was altered", async () => {
    // The network leaves a grid that is so much finer than the waves to waveform inversion.
    await drop({ 'long waves.npz': await smallDataset({ frequencies: [0.1] }) });
    await page.fill('#noise', '5');
    await page.fill('#opening', '45');
    const altered = 'Altered: 5.0% noise added, the ring opened by 45°.';
    const maker = 'By waveform inversion, in place of the model “universal”';
    for (const view of ['answer', 'fbp', 'network'])
      await waitForText(`#${view} .warning`, altered);
    assert.equal(await page.textContent('#network strong'), 'Waveform inversion');
    assert.equal(await page.textContent('#network small'), maker);
    assert.ok(await page.locator('#cascade').isHidden());

    const file = await download('#network .save');
    const { method, model, handedOver, noise, opening } = (await describeFile(file)).provenance;
    assert.deepEqual(
      [file.name, method, model, noise, opening],
      ['waveform-inversion.npz', 'fwi', undefined, 0.05, 45],
    );
    const caption = await captionOf('#save-picture');
    assert.ok(caption.includes(`Waveform inversion: ${maker}. ${handedOver}`), caption);
    assert.ok((await captionOf('#answer .save-picture')).includes(altered));
    assert.deepEqual((await provenanceOf('#truth .save')).inputs, ['long waves.npz']);
  });

  it('takes a ring that is thinned evenly as a ring', async () => {
    await page.selectOption('#family', 'discs');
    await waitForText('#object-name', 'discs');
    await page.selectOption('#model', 'general');
    await page.fill('#every', '4');
    await waitForText('#network .note', /takes 80 angles.* the data have 20 angles/);
    assert.doesNotMatch(await page.textContent('#network .note'), /`|“Method/);
    const { medium, measurement } = await downloadSample();
    assertClose(measurement.data, (await simulate(medium, { angles: 20 })).data, 1e-3);
  });

  it('thins out and opens the ring, and shows the stages of a cascade trained for it', async () => {
    await page.selectOption('#model', '');
    await page.fill('#every', '3');
    await page.fill('#opening', '135');
    await page.getByLabel('18 sources and 18 receivers').waitFor();
    await page.fill('#every', '4');
    await page.fill('#opening', '90');
    await page.getByLabel('15 sources and 15 receivers').waitFor();
    assert.doesNotMatch(await page.textContent('#data-caption'), /diagonal/);
    assert.ok((await errorOf('network')) < (await errorOf('fbp')) / 2);
    assert.equal(await page.textContent('#network small'), 'By the model “universal”');
    await page.getByLabel('Stage 6: the error bar').waitFor();
    const { medium, measurement } = await downloadSample();
    const { rig, frequencies } = measurement;
    assertClose(
      measurement.data,
      (await simulate(medium, { rig, frequencies, onWarning() {} })).data,
      1e-3,
    );
    assert.ok(rig.receivers.angles.every((angle) => Math.sin(angle) > -0.71));

    const options = { model: 'cascade', width: 4, stages: 2, epochs: 8 };
    await drop({
      'open.safetensors': serializeModel(await train([{ medium, measurement }], options)),
    });
    await alert(/error here is \d+%, against [\d.]+% by the model “universal”.* not chosen/);
    assert.equal(await page.inputValue('#model'), '');
    await page.selectOption('#model', 'open.safetensors');
    await waitForText('#network small', 'open.safetensors');
    await page.getByLabel('Stage 2: the error bar').waitFor();
    const last = await page.locator('#stages figcaption').last().textContent();
    assert.equal(parseFloat(last.split(':')[1]) / 100, await errorOf('network'));
    await page.selectOption('#model', '');
    await page.fill('#every', '1');
    await page.fill('#opening', '0');
  });

  it('times a backend, and gives no time for a GPU that draws nothing', async () => {
    const started = page.waitForEvent('worker');
    await press('Time both');
    // Drawing in software would take most of a minute.
    await (
      await started
    ).evaluate(() => void (WebGL2RenderingContext.prototype.drawElements = () => {}));
    await waitForText(
      '#timings',
      /WebAssembly: \d.* a picture, \d.* a training step\s+WebGL: The GPU failed: .*known result/,
    );
  });

  it('trains a network with a live loss curve, compares it and offers its file', async () => {
    await page.selectOption('#family', 'smooth');
    await waitForText('#object-name', 'smooth');
    await page.selectOption('#train-family', 'smooth');
    await page.selectOption('#train-samples', '32');
    await page.selectOption('#train-seconds', '5');
    const emptyChart = await pixelsOf('#loss');
    await startTraining(150);
    await waitForText('#train-status', /^Finished.* against .* “yours \(smooth\)”, and was not/);
    assert.notEqual(await pixelsOf('#loss'), emptyChart);
    await page.selectOption('#model', 'yours (smooth)');
    await waitForText('#network small', 'yours (smooth)');
    await errorOf('network');
    assert.equal((await loadModel(await download('#save-model'))).config.size, 80);

    // It must still be at work when it is cancelled.
    await page.selectOption('#train-samples', '512');
    await press('Train');
    await press('Cancel');
    await waitForText('#train-status', 'Cancelled');
  });

  it('shows the values in force after Back', async () => {
    await page.fill('#noise', '30');
    await page.fill('#every', '4');
    await page.goto('about:blank');
    await page.goBack();
    await page.getByLabel(/\d+ sources and/).waitFor();
    const label = (id) => page.textContent(`${id} + span`);
    assert.equal(await label('#noise'), `${await page.inputValue('#noise')}%`);
    assert.deepEqual([await label('#every'), await page.inputValue('#every')], ['all', '1']);
    await slowMethods(false);
  });

  it('lets a finger scroll over the object, until it is asked to draw', async () => {
    const phone = await openPage({ hasTouch: true, isMobile: true });
    await phone.getByLabel('Run the slow methods').uncheck();
    await phone.locator('#object-name', { hasText: 'sample 0' }).waitFor();
    await phone.tap('#object');
    assert.match(await phone.textContent('#object-name'), /sample 0/);
    const touchAction = (canvas) => getComputedStyle(canvas).touchAction;
    assert.equal(await phone.locator('#object').evaluate(touchAction), 'auto');
    await phone.getByLabel('Draw with a finger').check();
    await phone.tap('#object');
    assert.equal(await phone.textContent('#object-name'), 'your drawing');
    await phone.close();
  });

  it('cuts off no label and no choice at any width', async () => {
    await page.click('#lab-settings summary');
    for (const width of [1024, 1241, 1280, 700, 390]) {
      await page.setViewportSize({ width, height: 700 });
      const cut = await page.evaluate(() => {
        const ruler = document.createElement('canvas').getContext('2d');
        const isCut = (element) => {
          if (!element.options) return element.scrollWidth > element.clientWidth + 1;
          ruler.font = getComputedStyle(element).font;
          // The padding and the arrow take 40 pixels.
          return [...element.options].some(
            ({ text }) => ruler.measureText(text).width + 40 > element.offsetWidth,
          );
        };
        const labels = document.querySelectorAll(
          'h2, small, label, label span, button, select, .legend',
        );
        return [...labels]
          .filter((one) => one.clientWidth && isCut(one))
          .map((one) => one.outerHTML);
      });
      assert.deepEqual(cut, [], `at ${width}`);
    }
  });

  it("fits a phone's width", async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  });
});
