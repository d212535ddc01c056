import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import {
  createMedium,
  encodeDataset,
  loadModel,
  readDataset,
  readMedia,
  relativeError,
  serializeModel,
  simulate,
  train,
} from 'equiscatter';
import { decode } from 'fast-png';
import { buildPlayground } from '../../scripts/build-playground.js';
import { makeExample } from '../../src/jobs/examples/microwave.js';
import { cylinderField, fresnelRows, SET_2001, toText } from '../io/fresnel-files.js';
import { Project } from '../package/install.js';
import { shareFound } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { useBrowser } from './browser.js';

describe('the playground', () => {
  const open = useBrowser();
  let site, page;

  before(async () => {
    await buildPlayground((site = new Project()).folder);
    page = await open(site.folder, { reducedMotion: 'reduce' });
    await page.getByLabel('Run the slow methods').uncheck();
  });
  after(() => site?.remove());

  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const pixelsOf = (id) => page.locator(id).evaluate((canvas) => canvas.toDataURL());

  /** A method's error as a fraction, once it has one. */
  async function errorOf(method) {
    const score = await page.locator(`#${method} .error:not(:empty)`).textContent();
    assert.match(score, /% error/);
    return parseFloat(score) / 100;
  }

  async function download(selector) {
    const [file] = await Promise.all([page.waitForEvent('download'), page.click(selector)]);
    return readFileSync(await file.path());
  }

  const downloadSample = async () => (await readDataset(await download('#save-data'))).read(0);

  /** `files` are bytes or text by name. */
  async function dropAll(files) {
    const encoded = Object.entries(files).map(([name, bytes]) => [
      name,
      Buffer.from(bytes).toString('base64'),
    ]);
    await page.evaluate((encoded) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of encoded)
        dataTransfer.items.add(
          new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name),
        );
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    }, encoded);
  }

  const drop = (name, bytes) => dropAll({ [name]: bytes });

  /** The disc that FWI finds in the dropped measurement, over the true one. */
  async function shareOfDisc(disc) {
    await page.getByLabel('Run the slow methods').check();
    await waitForText('#fwi .error', 'misfit');
    const medium = (await readMedia(await download('#fwi button'))).read(0);
    assert.ok(await page.locator('#fwi .warning').isHidden());
    await page.getByLabel('Run the slow methods').uncheck();
    return shareFound(medium, disc);
  }

  const waitForText = (selector, hasText) => page.locator(selector, { hasText }).waitFor();

  it('opens on an object that the network recovers better than back-projection', async () => {
    assert.ok((await errorOf('network')) < (await errorOf('fbp')));
    assert.match(await page.textContent('#backend-used'), /WebAssembly/);
    assert.equal(await page.locator('#data canvas').count(), 3);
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
    const { x, y, width } = await page.locator('#object').boundingBox();
    await page.mouse.move(x + 0.3 * width, y + 0.3 * width);
    await page.mouse.down();
    await page.mouse.move(x + 0.6 * width, y + 0.3 * width, { steps: 3 });
    await page.mouse.up();
    const error = await errorOf('fbp');

    const { medium, measurement } = await downloadSample();
    const valueAt = (row, column) => Number(medium.eta[row * 80 + column].toFixed(3));
    assert.deepEqual([valueAt(56, 30), valueAt(24, 30), valueAt(56, 60)], [0.3, 0, 0]);
    assertClose(measurement.data, (await simulate(medium)).data, 1e-4);
    const estimate = (await readMedia(await download('#fbp button'))).read(0);
    assert.ok(Math.abs(relativeError(estimate, medium) - error) < 0.006);
    assert.ok(decode(await download('#save-picture')).width > 500);
  });

  it('draws and adds noise by keyboard', async () => {
    await page.hover('#object');
    await page.getByRole('button', { name: 'Clear' }).press('Enter');
    for (const key of ['ArrowLeft', 'ArrowLeft', 'Space', 'Shift+ArrowUp', 'Shift+ArrowUp']) {
      await page.press('#object', key);
    }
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
    await drop(name, [0x50, 0x4b, 3, 4, 1, 2, 3]);
    await waitForText('[role=alert]', `Could not open ${name}`);
    await page.keyboard.press('Escape');
    assert.ok(await page.locator('#message').isHidden());

    await drop(name, new TextEncoder().encode(`${'0,0.1,'.repeat(9)}0,0\n`.repeat(20)));
    await waitForText('#object-name', name);
    assert.equal(await page.locator('img').count(), 0);
    await page.keyboard.press('Escape');
  });

  it('runs every method on a dropped HDF5 file, with a dropped model', async () => {
    const medium = createMedium('smooth', { size: 24 });
    const samples = [{ medium, measurement: await simulate(medium, { frequencies: [1.5, 3] }) }];
    await drop('small.h5', await encodeDataset(samples));
    await waitForText('#network .note', 'the data have 24 angles');

    await drop('small.safetensors', serializeModel(await train(samples, { epochs: 8, width: 4 })));
    const network = await errorOf('network');
    await page.getByLabel('Run the slow methods').check();
    assert.ok((await errorOf('refined')) < network);
    assert.ok((await errorOf('fwi')) < (await errorOf('fbp')));
    await page.getByLabel('Run the slow methods').uncheck();
  });

  it('takes a Touchstone pair and then its rig, and warns beside a poor picture', async () => {
    const { files, rig } = await makeExample({});
    await dropAll({ 'empty.s16p': files['empty.s16p'], 'rod.s16p': files['rod.s16p'] });
    await waitForText('[role=alert]', /Could not open rod.s16p[^]*rig/);
    await drop('rig.json', JSON.stringify(rig));
    await page.getByLabel('16 sources and 16 receivers').waitFor();
    await page.locator('#fbp .warning').waitFor();
    assertClose([await shareOfDisc({ centre: [0.01, 0.012], radius: 0.012, eta: 2 })], [1], 0.1);
  });

  it("takes a Fresnel file, without the last measurement's rig", async () => {
    const rod = { centre: [0, 0.03], radius: 0.015, permittivity: 3 };
    await drop('rodTM.txt', toText(fresnelRows(SET_2001, [2, 4], cylinderField(SET_2001, rod))));
    await page.getByLabel('36 sources and 72 receivers').waitFor();
    await page.keyboard.press('Escape');
    assertClose([await shareOfDisc({ ...rod, eta: 2 })], [1], 0.15);
    await press('Forget the files');
  });

  it('thins out and opens the ring, and shows the stages of a cascade trained for it', async () => {
    await page.selectOption('#family', 'discs');
    await page.fill('#every', '4');
    await page.fill('#opening', '90');
    await page.getByLabel('15 sources and 15 receivers').waitFor();
    await errorOf('fbp');
    const { medium, measurement } = await downloadSample();
    const { rig, frequencies } = measurement;
    assertClose(
      measurement.data,
      (await simulate(medium, { rig, frequencies, onWarning() {} })).data,
      1e-3,
    );
    assert.ok(rig.receivers.angles.every((angle) => Math.sin(angle) > -0.71));

    const options = { model: 'cascade', width: 4, stages: 2, epochs: 8 };
    await drop('open.safetensors', serializeModel(await train([{ medium, measurement }], options)));
    await page.getByLabel('Stage 2: the error bar').waitFor();
    const last = await page.locator('#stages figcaption').last().textContent();
    assert.equal(parseFloat(last.split(':')[1]) / 100, await errorOf('network'));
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

  it('trains a network with a live loss curve, then uses it and offers its file', async () => {
    await page.selectOption('#family', 'smooth');
    await page.selectOption('#train-family', 'smooth');
    await page.selectOption('#train-samples', '32');
    await page.selectOption('#train-seconds', '5');
    const emptyChart = await pixelsOf('#loss');
    await press('Train');
    await waitForText('#train-status', 'Finished');
    assert.notEqual(await pixelsOf('#loss'), emptyChart);
    await waitForText('#network small', 'yours (smooth)');
    await errorOf('network');
    assert.equal((await loadModel(await download('#save-model'))).config.size, 80);

    await press('Train');
    await press('Cancel');
    await waitForText('#train-status', 'Cancelled');
  });

  it("fits a phone's width", async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  });
});
