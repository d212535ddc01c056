import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { describeFile, encodeDataset, readMedia, simulate } from 'equiscatter';
import { decode } from 'fast-png';
import { parseNumbers } from '../../playground/src/units.js';
import { sortFiles } from '../../playground/src/sort-files.js';
import { inLabels } from '../../playground/src/wording.js';
import { noKnownCause } from '../../src/driver/causes/method.js';
import { resolveDomain } from '../../src/forward/rig-description.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { mediumOfDiscs } from '../../src/jobs/examples/bench.js';
import { makeExample as microwave } from '../../src/jobs/examples/microwave.js';
import { rig as microscope } from '../../src/jobs/examples/sinogram.js';
import { makeExample as ultrasound } from '../../src/jobs/examples/ultrasound.js';
import { cylinderField, fresnelRows, SET_2001, toText } from '../io/fresnel-files.js';
import { Project } from '../package/install.js';
import { shareFound } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { smallSample } from '../support/small-ring.js';
import { smallDataset, usePlayground } from './playground.js';

describe("the playground's reading of what users type and drop", () => {
  it('takes units, and lends one to the numbers before it', () => {
    const cases = [
      ['2 GHz', 'Hz', [2e9]],
      ['2, 4.5GHz; 900 mhz', 'Hz', [2e9, 4.5e9, 9e8]],
      ['3e5 4e5', 'Hz', [3e5, 4e5]],
      ['0, 45 µs', 's', [0, 45e-6]],
      ['1 ms', 's', [1e-3]],
      ['30%', '%', [0.3]],
      ['12 cm', 'm', [0.12]],
      ['96', 'nodes', [96]],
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
    assert.equal(sorted('air.s16p', 'rod_air.s16p').data.length, 2);
  });

  it('gives no advice that it has no control for', () => {
    const advice = noKnownCause({ misfit: [0.12], tolerance: 0.1 });
    assert.match(advice, /command[^]*`tolerance`/);
    assert.doesNotMatch(inLabels(advice), /command|toler/);
    assert.match(
      inLabels(advice, ['tolerance']),
      /Check the rig, its[^]*raise “Misfit to tolerate”/,
    );
  });
});

describe("the playground, with one's own files @slow", () => {
  let page;
  const {
    alert,
    arrival,
    beginDrop,
    download,
    downloadSample,
    drop,
    dropPaths,
    press,
    slots,
    slowMethods,
    type,
    waitForText,
  } = usePlayground((opened) => (page = opened));
  const NONE = 'Choose…';
  const inForce = () => page.textContent('#lab-in-force');
  const answer = async (variable) =>
    (await readMedia(await download('#answer .save'), { variable, quantity: 'eta' })).read(0);
  let rod, disk;
  before(async () => {
    rod = await microwave({});
    disk = new Project();
  });
  after(() => disk?.remove());

  it('puts the answer first, in permittivity, and records how it was made', async () => {
    const { files, rig } = rod;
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

    const disc = { centre: [0.01, 0.012], radius: 0.012, eta: 3 };
    assertClose([shareFound(await answer('permittivity'), disc)], [1], 0.02);
    const { arrays, provenance } = await describeFile(await download('#answer .save'));
    assert.ok(arrays.some(({ name }) => name === 'misfit'));
    const { inputs, empty, model, every, noise } = provenance;
    assert.deepEqual(
      [inputs, empty, model, every, noise],
      [['rod.s16p'], 'empty.s16p', 'universal', 1, 0],
    );
  });

  it('takes real files and a folder, and leaves out the answers and the notes that lie among them', async () => {
    const contents = {
      ...rod.files,
      'rig.json': JSON.stringify(rod.rig),
      'answer.npz': await download('#answer .save'),
      'answer.png': await download('#answer .save-picture'),
      'notes.txt': 'Measured on Monday.\nThe second cable is loose.\n',
    };
    mkdirSync(disk.path('run'));
    const paths = Object.keys(contents).map((name) => disk.path(`run/${name}`));
    Object.values(contents).forEach((content, i) => writeFileSync(paths[i], content));
    for (const dropped of [[disk.path('run')], paths]) {
      await press('Forget the files');
      await dropPaths(dropped);
      assert.deepEqual(await slots(), ['rod.s16p', 'empty.s16p', NONE, 'rig.json']);
      await alert(/Left out: answer.npz.*\sLeft out: answer.png.*\sLeft out: notes.txt/);
      await page.getByLabel('16 sources and 16 receivers').waitFor();
    }
  });

  it("leads from a tile's warning to the tile that does better", async () => {
    await page
      .locator('#fbp .warning')
      .getByRole('button', { name: 'Method: waveform inversion' })
      .click();
    await waitForText('#fwi .error', 'misfit');
    await slowMethods(false);
  });

  it('keeps its files through a wrong drop, and says when the pictures are of something else', async () => {
    const held = ['rod.s16p', 'empty.s16p', NONE, 'rig.json'];
    await drop({ 'notes.pdf': '%PDF-1.7 notes' });
    await alert('nothing has changed');
    assert.deepEqual(await slots(), held);
    await drop({ 'torn.npz': [0x50, 0x4b, 3, 4, 1], 'its rig.json': '{}' });
    await alert('Could not open its rig.json, torn.npz, so nothing has changed');
    assert.deepEqual(await slots(), held);
    await drop({ 'package.json': '{ "name": "mine" }' });
    await page.locator('#lab-status').getByRole('button', { name: 'Undo' }).click();
    assert.deepEqual(await slots(), held);

    await page.getByLabel('16 sources and 16 receivers').waitFor();
    await press('Another');
    await page.locator('#answer').waitFor({ state: 'hidden' });
    await press('Show them again');
    await page.getByLabel('16 sources and 16 receivers').waitFor();
    await press('Clear “Rig”');
    await waitForText('#answer .note', 'No data yet');
    assert.equal(await page.locator('#data canvas').count(), 0);
    await page.locator('#lab-status').getByRole('button', { name: 'Undo' }).click();
  });

  it('knows a scan of air by its name, and asks where names do not tell', async () => {
    const { 'rod.s16p': withRod, 'empty.s16p': without } = rod.files;
    const rig = JSON.stringify(rod.rig);
    await drop({ 'air.s16p': without, 'rod.s16p': withRod, 'rig.json': rig });
    assert.deepEqual(await slots(), ['rod.s16p', 'air.s16p', NONE, 'rig.json']);
    await alert('Taken by name as “Without the object”: air.s16p.');

    await drop({ 'a.s16p': without, 'b.s16p': withRod, 'old.json': '{}', 'rig.json': rig });
    await alert('“Rig” takes one file');
    await page.locator('#lab-status').getByRole('button', { name: 'rig.json' }).click();
    await press('a.s16p is without the object');
    assert.deepEqual(await slots(), ['b.s16p', 'a.s16p', NONE, 'rig.json']);
  });

  it('lends a measurement the rig of the last only when it is asked to', async () => {
    await drop(rod.files);
    await alert('Put away with the last measurement: rig.json.');
    await alert(/Could not open rod.s16p[^]*“Rig”/);
    await press('Use for this one too');
    await page.getByLabel('16 sources and 16 receivers').waitFor();
    assert.deepEqual(await slots(), ['rod.s16p', 'empty.s16p', NONE, 'rig.json']);
  });

  it("starts the next experiment without the last one's files and settings", async () => {
    await type('Use only these frequencies', '2 GHz');
    await page.waitForFunction(() => document.querySelectorAll('#data canvas').length === 1);
    const disc = { centre: [0, 0.03], radius: 0.015, permittivity: 3 };
    await drop({
      'rodTM.txt': toText(fresnelRows(SET_2001, [2, 4], cylinderField(SET_2001, disc))),
    });
    await alert('Put away with the last measurement: empty.s16p, rig.json, the settings.');
    assert.deepEqual(await slots(), ['rodTM.txt', NONE, NONE, NONE]);
    await page.getByLabel('36 sources and 72 receivers').waitFor();
    assert.deepEqual((await downloadSample()).measurement.frequencies, [2e9, 4e9]);
    assertClose([shareFound(await answer(), { ...disc, eta: 2 })], [1], 0.15);
    await press('Forget the files');
  });

  it('asks for the rig and the settings of time traces, and takes them with units', async () => {
    const { files, rig } = await ultrasound({});
    const asks = /Could not open traces.npy[^]*“Axes”.*“Sample rate”.*“Rig”/;
    await drop({ 'traces.npy': files['traces.npy'] });
    await alert(asks);
    await press('Clear “Data”');
    const square = Buffer.from(encodeNpy('float32', [32, 32], new Float32Array(1024).fill(0.1)));
    await page.setInputFiles('#lab-data-file', {
      name: 'traces.npy',
      mimeType: '',
      buffer: square,
    });
    await arrival();
    await alert(asks);
    assert.equal(await page.locator('.error:not(:empty)').count(), 0);

    await drop({ ...files, 'rig.json': JSON.stringify(rig) });
    await page.setViewportSize({ width: 390, height: 700 });
    await alert(/Could not open traces.npy[^]*“Axes”/);
    const [message, fields] = await Promise.all(
      ['#lab-status', '#lab-fields'].map((id) => page.locator(id).boundingBox()),
    );
    assert.ok(message.y + message.height <= fields.y, 'The message covers the fields.');
    await page.setViewportSize({ width: 1280, height: 720 });
    await type('Axes', 'source,receiver,time');
    await type('Sample rate', '4 MB');
    await alert('“Sample rate” cannot be “4 MB”');
    await type('Sample rate', '4 MHz');
    await type('Frequencies, if the file has none', '210 kHz');
    await waitForText('#answer .range', /Sound speed from 14\d\d to 15\d\d m\/s/);
  });

  it("leaves nothing of a measurement that failed to the next, and takes Rytov's method for a large sinogram", async () => {
    await drop({
      'shots.npy': encodeNpy('float32', [4, 4, 9], new Float32Array(144)),
      'water.npy': encodeNpy('float32', [4, 4, 9], new Float32Array(144)),
    });
    await type('Gate', '10, 45 µs');
    await alert('Could not open shots.npy');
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
    assert.deepEqual(await slots(), ['cell.npy', NONE, NONE, 'rig.json']);
    assert.deepEqual([await inForce(), await page.inputValue('#lab-gate')], ['', '']);
    await waitForText('#answer .account', "By Rytov's method");
    assertClose([shareFound(await answer('eta'), cell)], [1], 0.03);
  });

  it('assumes what the data demand, and mends a refuted setting at the press of a button', async () => {
    await drop({ 'lossy.npz': await smallDataset({ absorptionRange: [0.5, 0.6] }) });
    await waitForText('#answer .warning', /^Assumed: .*absorb\.$/);
    assert.ok((await answer()).etaImag.some((value) => value > 0.4));

    const { measurement } = await smallSample({ size: 24, contrastRange: undefined });
    await drop({ 'sound.npz': await encodeDataset([{ measurement }]) });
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

  it('withdraws the answer while a new file is read, and keeps for that file a setting that is changed meanwhile', async () => {
    const reader = page.workers().find((worker) => worker.url().includes('file-thread'));
    // A file is read once to sort it, and again to open it. Each reading waits at a gate.
    const gates = await reader.evaluateHandle(() => {
      const [gates, { arrayBuffer }] = [[0, 1].map(() => Promise.withResolvers()), Blob.prototype];
      let readings = 0;
      Blob.prototype.arrayBuffer = async function () {
        await gates[Math.min(readings++, 1)].promise;
        return arrayBuffer.call(this);
      };
      return gates;
    });
    await beginDrop({ 'next.npz': await smallDataset() });
    assert.ok(await page.locator('#answer .save').isHidden());
    await type('Size of the grid', '20');
    await gates.evaluate(([sorting]) => sorting.resolve());
    await waitForText('#lab-data', 'next.npz');
    assert.equal(await page.textContent('#answer .range'), '');
    for (const save of ['#answer .save', '#answer .save-picture', '#fbp .save', '#save-data'])
      assert.ok(await page.locator(save).isDisabled(), save);
    await gates.evaluate(([, opening]) => opening.resolve());
    assert.equal((await answer()).size, 20);
    assert.equal(await inForce(), 'In force: Size of the grid.');
  });
});
