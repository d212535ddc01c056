import assert from 'node:assert/strict';
import {
  createMedium,
  describeFile,
  encodeDataset,
  loadModel,
  readMedia,
  serializeModel,
  simulate,
} from 'equiscatter';
import { decode } from 'fast-png';
import { parseNumbers } from '../../playground/src/units.js';
import { sortFiles } from '../../playground/src/sort-files.js';
import { resolveDomain } from '../../src/forward/rig-description.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { mediumOfDiscs } from '../../src/jobs/examples/bench.js';
import { makeExample as microwave } from '../../src/jobs/examples/microwave.js';
import { rig as microscope } from '../../src/jobs/examples/sinogram.js';
import { makeExample as ultrasound } from '../../src/jobs/examples/ultrasound.js';
import { cylinderField, fresnelRows, SET_2001, toText } from '../io/fresnel-files.js';
import { shareFound } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { usePlayground } from './playground.js';

const RING = {
  sources: { kind: 'line', count: 10, radius: 1 },
  receivers: 'sources',
  domain: { side: 1 },
};

/** A dataset of strong discs, small enough to learn in seconds. */
async function smallDataset(options) {
  const medium = createMedium('discs', { size: 16, seed: 3, contrastRange: [0.8, 1], ...options });
  const measurement = await simulate(medium, { rig: RING, frequencies: [1, 2] });
  return encodeDataset([{ medium, measurement }], { format: 'npz' });
}

describe("the playground's reading of what users type and drop", () => {
  it('takes units, and lends one to the numbers before it', () => {
    const cases = [
      ['2 GHz', 'Hz', [2e9]],
      ['2, 4.5GHz; 900 mhz', 'Hz', [2e9, 4.5e9, 9e8]],
      ['3e5 4e5', 'Hz', [3e5, 4e5]],
      ['0, 45 µs', 's', [0, 45e-6]],
      ['1 ms', 's', [1e-3]],
      ['30%', '%', [0.3]],
      ['2 GB', 'Hz', undefined],
      ['2-4', 'Hz', undefined],
    ];
    for (const [text, unit, values] of cases) assert.deepEqual(parseNumbers(text, unit), values);
  });

  it('does not take a cell in water for water', () => {
    const sorted = (...names) => sortFiles(names.map((name) => ({ name })));
    assert.deepEqual(sorted('cell_in_water.npy'), { data: [{ name: 'cell_in_water.npy' }] });
    assert.deepEqual(sorted('water.npy', 'cell_in_water.npy').empty, [{ name: 'water.npy' }]);
    assert.deepEqual(sorted('emptyScan.mat', 'underwater.mat').empty, [{ name: 'emptyScan.mat' }]);
  });
});

describe("the playground, with one's own files @slow", () => {
  let page;
  const {
    download,
    downloadSample,
    drop,
    errorOf,
    press,
    slowMethods,
    startTraining,
    waitForText,
  } = usePlayground((opened) => (page = opened));
  const slots = () =>
    Promise.all(['data', 'empty', 'rig'].map((id) => page.textContent(`#lab-${id}`)));
  const alert = (text) => waitForText('[role=alert]', text);
  const answer = async (variable) =>
    (await readMedia(await download('#answer .save'), { variable, quantity: 'eta' })).read(0);
  async function type(label, text) {
    await page.getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press('Tab');
  }

  it('puts the answer first, in permittivity, and records how it was made', async () => {
    const { files, rig } = await microwave({});
    await page.fill('#every', '4');
    await page.fill('#noise', '20');
    await drop(files);
    await alert(/Could not open rod.s16p[^]*“Rig”/);
    await waitForText('#fbp .note', 'No data yet');
    await drop({ 'rig.json': JSON.stringify(rig) });
    await page.getByLabel('16 sources and 16 receivers').waitFor();
    await waitForText('#answer .range', /Permittivity from 1 to 3(\.[01]\d?)?, give or take/);
    // The picture is drawn on another thread, and comes after its caption.
    await page.locator('#answer img').waitFor();
    await page.locator('#answer img').evaluate((image) => image.decode());
    await page.evaluate(() => scrollTo(0, 0));
    const { y, height } = await page.locator('#answer img').boundingBox();
    assert.ok(y + height <= page.viewportSize().height);
    assert.ok(await page.locator('#answer .warning').isHidden());
    assert.ok(decode(await download('#answer .save-picture')).width > 600);

    const rod = { centre: [0.01, 0.012], radius: 0.012, eta: 3 };
    assertClose([shareFound(await answer('permittivity'), rod)], [1], 0.02);
    const { arrays, provenance } = await describeFile(await download('#answer .save'));
    assert.ok(arrays.some(({ name }) => name === 'misfit'));
    const { inputs, empty, model, every, noise } = provenance;
    assert.deepEqual(
      [inputs, empty, model, every, noise],
      [['rod.s16p'], 'empty.s16p', 'universal', 1, 0],
    );
  });

  it("leads from a tile's warning to the tile that does better", async () => {
    await page
      .locator('#fbp .warning')
      .getByRole('button', { name: 'Use waveform inversion' })
      .click();
    await waitForText('#fwi .error', 'misfit');
    await slowMethods(false);
  });

  it('keeps its files through a wrong drop, and says when the pictures are of something else', async () => {
    const held = ['rod.s16p', 'empty.s16p', 'rig.json'];
    await drop({ 'notes.pdf': '%PDF-1.7 notes' });
    await alert('nothing has changed');
    assert.deepEqual(await slots(), held);
    await drop({ 'package.json': '{ "name": "mine" }' });
    await page.locator('#message').getByRole('button', { name: 'Undo' }).click();
    assert.deepEqual(await slots(), held);

    await page.getByLabel('16 sources and 16 receivers').waitFor();
    await press('Another');
    await page.locator('#answer').waitFor({ state: 'hidden' });
    await press('Show them again');
    await page.getByLabel('16 sources and 16 receivers').waitFor();
    await press('Clear the rig');
    await waitForText('#answer .note', 'No data yet');
    assert.equal(await page.locator('#data canvas').count(), 0);
    await page.locator('#message').getByRole('button', { name: 'Undo' }).click();
  });

  it("starts the next experiment without the last one's files and settings", async () => {
    await page.click('#lab-settings summary');
    await type('Use only these frequencies', '2 GHz');
    await page.waitForFunction(() => document.querySelectorAll('#data canvas').length === 1);
    const rod = { centre: [0, 0.03], radius: 0.015, permittivity: 3 };
    await drop({
      'rodTM.txt': toText(fresnelRows(SET_2001, [2, 4], cylinderField(SET_2001, rod))),
    });
    await alert('Put away with the last measurement: empty.s16p, rig.json, the settings.');
    assert.deepEqual(await slots(), ['rodTM.txt', 'Choose…', 'Choose…']);
    await page.getByLabel('36 sources and 72 receivers').waitFor();
    assert.deepEqual((await downloadSample()).measurement.frequencies, [2e9, 4e9]);
    await page.keyboard.press('Escape');
    assertClose([shareFound(await answer(), { ...rod, eta: 2 })], [1], 0.15);
    await press('Forget the files');
  });

  it('asks for the rig and the settings of time traces, and takes them with units', async () => {
    const { files, rig } = await ultrasound({});
    const asks = /Could not open traces.npy[^]*“Axes”.*“Sample rate”.*“Rig”/;
    await drop({ 'traces.npy': files['traces.npy'] });
    await alert(asks);
    await press('Clear the data');
    const square = Buffer.from(encodeNpy('float32', [32, 32], new Float32Array(1024).fill(0.1)));
    await page.setInputFiles('#lab-data-file', {
      name: 'traces.npy',
      mimeType: '',
      buffer: square,
    });
    await alert(asks);
    assert.equal(await page.locator('.error:not(:empty)').count(), 0);

    await drop({ ...files, 'rig.json': JSON.stringify(rig) });
    await waitForText('#lab-empty', 'water.npy');
    await type('Axes', 'source,receiver,time');
    await type('Sample rate', '4 MB');
    await alert('“Sample rate” cannot be “4 MB”');
    await type('Sample rate', '4 MHz');
    await type('Frequencies, if the file has none', '210 kHz');
    await waitForText('#answer .range', /Sound speed from 14\d\d to 15\d\d m\/s/);
    await page.keyboard.press('Escape');
  });

  it("takes Rytov's method for a large sinogram, as the command would", async () => {
    const rigFor = (count) => ({
      ...microscope,
      sources: { kind: 'plane', count },
      domain: { side: 17, unit: 'um' },
    });
    const cell = { centre: [0, 0], radius: 4e-6, eta: 0.03 };
    // A centred disc looks the same from every side.
    const view = { rig: rigFor(4) };
    const { data } = await simulate(mediumOfDiscs([cell], 240, resolveDomain(view.rig)), view);
    const views = new Float32Array(45 * data.length).map((_, i) => data[i % data.length]);
    await drop({
      'cell.npy': encodeNpy('complex64', [180, 128], views),
      'rig.json': JSON.stringify(rigFor(180)),
    });
    await waitForText('#answer .account', "By Rytov's method");
    assertClose([shareFound(await answer('eta'), cell)], [1], 0.03);
    await page.keyboard.press('Escape');
  });

  it('assumes what the data demand, and mends a refuted setting at the press of a button', async () => {
    await drop({ 'lossy.npz': await smallDataset({ absorptionRange: [0.5, 0.6] }) });
    await waitForText('#answer .warning', /^Assumed: .*absorb\.$/);
    assert.ok((await answer()).etaImag.some((value) => value > 0.4));

    const measurement = await simulate(createMedium('discs', { size: 24, seed: 3 }), {
      rig: RING,
      frequencies: [1, 2],
    });
    await drop({ 'sound.npz': await encodeDataset([{ measurement }]) });
    await waitForText('#object-name', 'sound.npz');
    await waitForText('#answer .account', /up to \d\.\d% of the data/);
    await page.selectOption('#lab-timeConvention', 'exp(+iwt)');
    const warning = page.locator('#answer .warning');
    const mend = warning.getByRole('button');
    await mend.waitFor();
    assert.doesNotMatch(await warning.textContent(), /`|--/);
    await mend.click();
    assert.notEqual(await page.inputValue('#lab-timeConvention'), 'exp(+iwt)');
    await waitForText('#answer .account', /up to \d\.\d% of the data/);
  });

  it('trains a cascade for the loaded rig that beats back-projection, also after a reload', async () => {
    const data = await smallDataset();
    await drop({ 'discs.npz': data });
    await waitForText('#object-name', 'discs.npz');
    await page.keyboard.press('Escape');
    const linear = await errorOf('fbp');
    await page.selectOption('#train-family', 'discs');
    await page.selectOption('#train-model', 'cascade');
    await page.selectOption('#train-seconds', '5');
    await page.selectOption('#train-samples', '32');
    await startTraining(2);
    await waitForText('#train-status', 'Finished');
    assert.match(await page.textContent('#train-status'), /“yours \(discs\)”/);
    await waitForText('#answer .range', 'give or take');
    const learnt = await errorOf('network');
    assert.ok(learnt < linear, `${learnt} against ${linear}`);
    const model = await download('#save-model');

    await page.reload();
    await slowMethods(false);
    await drop({ 'mine.safetensors': model, 'discs.npz': data });
    await alert('mine.safetensors: It is now the model in use');
    await waitForText('#network small', 'mine.safetensors');
    assert.equal(await errorOf('network'), learnt);
    assert.equal((await slots())[0], 'discs.npz');
    await drop({ 'mine.safetensors': model });
    await alert('as “mine.safetensors 2”');
  });

  it('does not put a model in use that has learnt nothing', async () => {
    await waitForText('#answer .range', 'give or take');
    await page.getByLabel('Stage 8: the error bar').waitFor();
    await page.selectOption('#train-model', 'cascade');
    // Its budget is then over after one step.
    await startTraining(1e6);
    await waitForText('#train-status', 'learnt next to nothing');
    assert.equal(await page.inputValue('#model'), 'mine.safetensors 2');
  });

  it('does not put a model in use that cannot run on the rig', async () => {
    await drop({ 'ring.safetensors': serializeModel(await loadModel('paper')) });
    await alert('cannot run on these data');
    assert.equal(await page.inputValue('#model'), 'mine.safetensors 2');
  });
});
