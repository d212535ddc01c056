// Each command as a user runs it, checked against the library.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import * as library from 'equiscatter';
import { describePath, openDataset, openMedia, openModel } from 'equiscatter/node';
import { decode } from 'fast-png';
import { zipSync } from 'fflate';
import { cylinderField, fresnelRows, SET_2001, toText } from '../io/fresnel-files.js';
import { npyBytes } from '../io/support.js';
import { collect, workspace } from '../support/command.js';

const DATA = { media: 'smooth', size: 16, count: 4, seed: 2 };

describe('the commands', () => {
  const { path, json, codes, run, succeeds, refuses } = workspace();
  let samples;

  async function readAll(open, name, options) {
    const file = await open(path(name), options);
    const items = Array.from({ length: file.count }, (_, index) => file.read(index));
    file.close();
    return items;
  }

  /** The command may use fused multiply-add where this process does not. */
  function assertClose(actual, expected) {
    assert.equal(actual.length, expected.length);
    const peak = Math.max(...expected.map(Math.abs));
    expected.forEach((value, i) => assert.ok(Math.abs(actual[i] - value) <= 1e-3 * peak));
  }

  before(async () => {
    samples = await collect(library.generate(DATA));
    await succeeds('generate --media smooth --size 16 --count 4 --seed 2 --out d.npz');
    await succeeds(
      'train d.npz --epochs 1 --width 4 --workers 1 --card author=me --out m.safetensors',
    );
  });

  it('demo reconstructs a new object with the shipped model, and repeats one from its seed', async () => {
    const line = 'demo --out pictures';
    const first = await json(line);
    const picture = readFileSync(path(first.plot));
    assert.deepEqual(await json(`${line} --seed ${first.seed}`), first);
    assert.ok(readFileSync(path(first.plot)).equals(picture));
    const fixed = await json(`${line} --seed 5`);
    assert.ok(!readFileSync(path(first.plot)).equals(picture));
    assert.notEqual(fixed.relativeError, first.relativeError);
    assert.equal(fixed.seed, 5);
    assert.ok(fixed.model === 'shepp-logan' && fixed.relativeError < 0.1);
    assert.ok(decode(readFileSync(path(first.plot))).width > 200);
  });

  it("generate writes the library's samples", async () => {
    (await readAll(openDataset, 'd.npz')).forEach(({ medium, measurement }, index) => {
      assert.deepEqual(medium, samples[index].medium);
      assertClose(measurement.data, samples[index].measurement.data);
    });
  });

  it("generate --off-grid writes the library's samples too, and records the flag", async () => {
    const line = 'generate --media smooth --size 16 --count 4 --seed 2';
    await succeeds(`${line} --off-grid --shard 1/2 --out off.npz`);
    const expected = await collect(library.generate({ ...DATA, offGrid: true }));
    const [, { medium, measurement }] = await readAll(openDataset, 'off.npz');
    assert.deepEqual(medium, expected[1].medium);
    assertClose(measurement.data, expected[1].measurement.data);
    await succeeds(`${line} --shard 2/2 --out on.npz`);
    await refuses('convert off.npz on.npz --out no.npz', 'bad-option', {
      differing: ['off.npz', 'on.npz'],
      names: /offGrid/,
    });
  });

  it('simulate and convert take a CSV grid, and simulate a rig', async () => {
    const { medium } = samples[0];
    const rows = Array.from({ length: 16 }, (_, y) => medium.eta.slice(16 * y, 16 * y + 16).join());
    writeFileSync(path('eta.csv'), rows.join('\n'));
    assert.equal((await json('convert eta.csv --out eta.mat')).kind, 'media');
    const [converted] = await readAll(openMedia, 'eta.mat');
    assert.deepEqual([converted], await readAll(openMedia, 'eta.csv'));

    const rig = {
      sources: { kind: 'line', positions: [[2, 0]] },
      receivers: { kind: 'far', angles: [0, 1, 2] },
    };
    writeFileSync(path('rig.json'), `\ufeff${JSON.stringify(rig)}`);
    await succeeds('simulate eta.csv --rig rig.json --frequencies 1,2 --out rig.npz');
    const [{ measurement }] = await readAll(openDataset, 'rig.npz');
    assertClose(
      measurement.data,
      (await library.simulate(converted, { rig, frequencies: [1, 2] })).data,
    );
    writeFileSync(path('typo.json'), JSON.stringify({ ...rig, sped: 2 }));
    await refuses('simulate eta.csv --rig typo.json --out x.npz', 'bad-option', {
      names: /"sped"/,
    });
    for (const line of ['generate --media smooth --count 1 --size 16', 'simulate eta.csv']) {
      await refuses(`${line} --angles 3400 --out x.h5`, 'too-large', { names: /67,108,864/ });
    }
    await refuses('reconstruct rig.npz --model m.safetensors --out r.npz', 'model-mismatch', {
      remedy: { method: 'fwi' },
      names: /--method fwi/,
    });
    const { warnings } = await json(
      'reconstruct rig.npz --method fbp --size 16 --tolerance 1e-4 --out r.npz',
    );
    assert.deepEqual(
      [warnings[0].cause, warnings[0].remedy],
      ['approximate-method', { method: 'fwi' }],
    );
    assert.match(warnings[0].message, /--method fwi/);
    const brief = await json(
      'reconstruct rig.npz --method fwi --size 16 --iterations 1 --tolerance 1e-4 --out r.npz',
    );
    assert.deepEqual(brief.warnings[0].remedy, { iterations: 60 });
    assert.match(brief.warnings[0].message, /--iterations/);
  });

  it('train passes on the options of an architecture', async () => {
    const shape = '--model compressed --levels 2 --leaf-size 4 --rank 2 --resnet-depth 1 --width 4';
    await succeeds(`train d.npz ${shape} --minutes 0.001 --workers 1 --out c.safetensors`);
    const { architecture, settings, card } = await json('info c.safetensors');
    assert.equal(architecture, 'compressed');
    const { levels, ranks, resnetDepth } = settings.butterfly;
    assert.deepEqual([levels, Math.max(...ranks), resnetDepth], [2, 2, 1]);
    assert.match(card.command, /^equiscatter train d.npz --model compressed .*--rank 2/);
  });

  it("reconstruct and evaluate give the library's answers", async () => {
    const model = await openModel(path('m.safetensors'));
    assert.equal(model.card.author, 'me');
    const answers = await collect(library.reconstructAll(samples, { model, onWarning() {} }));
    const line = 'reconstruct d.npz --model m.safetensors --quantity permittivity --out r.npz';
    const result = await json(line);
    assert.equal(result.warnings.at(-1).code, 'untrusted-samples');
    assert.deepEqual(result.untrusted, [0, 1, 2, 3]);
    assertClose((await readAll(openMedia, 'r.npz'))[3].eta, answers[3].medium.eta);
    const permittivity = await readAll(openMedia, 'r.npz', {
      variable: 'permittivity',
      quantity: 'eta',
    });
    assertClose(
      permittivity[3].eta,
      answers[3].medium.eta.map((eta) => 1 + eta),
    );

    const evaluation = await json('evaluate d.npz --model m.safetensors');
    assert.equal(evaluation.relativeError, result.relativeError);
    const expected = await library.evaluate(samples, { model, onWarning() {} });
    assertClose(evaluation.errors, expected.errors);
    for (const name of ['psnr', 'ssim']) assertClose([evaluation[name]], [expected[name]]);
  });

  it('evaluate knows the samples that a model was trained on', async () => {
    const make = 'generate --media smooth --size 16 --count 2';
    await Promise.all(
      [2, 3].map((seed) => succeeds(`${make} --noise 0.1 --seed ${seed} --out ${seed}.h5`)),
    );
    assert.deepEqual(await codes('evaluate 2.h5 --model m.safetensors'), ['training-samples']);
    assert.deepEqual(await codes('evaluate 3.h5 --model m.safetensors'), []);
    await succeeds('generate --media shepp-logan --count 1 --seed 1 --out seen.h5');
    assert.deepEqual(await codes('evaluate seen.h5 --model shepp-logan'), ['training-samples']);
  });

  it('reconstruct refines within bounds, on threads, and can skip the check', async () => {
    const line = 'reconstruct d.npz --method fbp --refine --min -0.0625 --max 0.125 --iterations 3';
    const result = await json(`${line} --no-trust --workers 2 --out bounded.npz`);
    assert.equal(result.misfit, undefined);
    const values = (await readAll(openMedia, 'bounded.npz')).flatMap(({ eta }) => [...eta]);
    assert.deepEqual([Math.min(...values), Math.max(...values)], [-0.0625, 0.125]);
  });

  it('reconstruct starts from a medium in the terms of its bath', async () => {
    const rig = { sources: { kind: 'line', count: 6, radius: 1 }, receivers: 'sources', speed: 2 };
    writeFileSync(path('bath.json'), JSON.stringify(rig));
    const [{ medium }] = samples;
    const speeds = npyBytes(
      '<f4',
      [16, 16],
      medium.eta.map((eta) => 2 / Math.sqrt(1 + eta)),
    );
    writeFileSync(path('speeds.npz'), zipSync({ 'sound_speed.npy': speeds }));
    await succeeds('simulate speeds.npz --rig bath.json --frequencies 2 --out bath.h5');
    assertClose((await readAll(openMedia, 'bath.h5'))[0].eta, medium.eta);
    const line = 'reconstruct bath.h5 --method fwi --initial speeds.npz --iterations 1';
    assert.ok((await json(`${line} --out started.h5`)).relativeError < 0.01);
    const [read] = await readAll(openMedia, 'speeds.npz', { rig: path('bath.json') });
    assertClose(read.eta, medium.eta);
  });

  it('reconstruct finds a cylinder in a Fresnel file, in metres', async () => {
    const cylinder = { centre: [0.03, -0.01], radius: 0.015, permittivity: 2 };
    writeFileSync(
      path('f.txt'),
      toText(fresnelRows(SET_2001, [2, 4], cylinderField(SET_2001, cylinder))),
    );
    const { stdout } = await succeeds(
      'reconstruct f.txt --method fwi --size 28 --iterations 5 --out f.npz --plot f.png',
    );
    assert.match(stdout, /% at 2 GHz/);
    assert.ok(new Set(decode(readFileSync(path('f.png'))).data).size > 100);
    const [{ size, eta, domain }] = await readAll(openMedia, 'f.npz');
    const { x, y } = library.nodeCoordinates(size, domain);
    const peak = eta.indexOf(Math.max(...eta));
    assert.equal(domain.unit, 'm');
    assert.ok(Math.hypot(x[peak % size] - 0.03, y[Math.floor(peak / size)] + 0.01) < 0.015);
  });

  it("convert goes to the authors' layout and back", async () => {
    await succeeds('convert d.npz --layout authors --out theirs');
    assert.equal((await describePath(path('theirs'))).format, 'authors');
    await succeeds('convert theirs/eta.h5 theirs/scatter.h5 --out back.npz');
    const { medium, measurement } = (await readAll(openDataset, 'back.npz'))[1];
    assert.deepEqual(medium, samples[1].medium);
    assertClose(library.toFarField(measurement).data, samples[1].measurement.data);
  });

  it('info describes a dataset, and sees the wrong time convention', async () => {
    const { count, size, frequencies, physics } = await json('info d.npz');
    assert.deepEqual([count, size, frequencies, physics.findings], [4, 16, [0.5, 1, 2], []]);
    const { stdout, stderr } = await succeeds('info d.npz --time-convention exp(+iwt)');
    assert.match(stdout, /radius: far field/);
    const [finding] = (await json('info d.npz --time-convention exp(+iwt)')).physics.findings;
    assert.equal(finding.code, 'conjugated');
    assert.match(finding.message, /--time-convention/);
    assert.ok(stderr.includes(finding.message));
    assert.deepEqual((await json('info')).families, library.MEDIA_FAMILIES);
  });

  describe('refuse with status 2', () => {
    before(() => {
      for (const name of ['d.npz', 'm.safetensors']) {
        writeFileSync(path(`cut-${name}`), readFileSync(path(name)).subarray(0, 5000));
      }
    });

    for (const [line, code, details] of [
      ['generate --media smooth --count 2', 'bad-usage', { names: /--out/ }],
      ['generate --media smooth --count 2.5 --out x.npz', 'bad-usage', { names: /--count.*2\.5/ }],
      ['generate --media disc --count 2 --out x.npz', 'bad-option', { names: /"disc"/ }],
      [
        'generate --media smooth --count 2 --out x.txt',
        'bad-option',
        { path: 'x.txt', names: /\.h5.*\.npz.*\.mat/ },
      ],
      ['evaluate missing.npz --method fbp', 'not-found', { path: 'missing.npz' }],
      ['evaluate cut-d.npz --method fbp', 'corrupt-file', { names: /cut-d.npz/ }],
      ['evaluate d.npz --model cut-m.safetensors', 'corrupt-file', { names: /cut-m.safetensors/ }],
      [
        'evaluate d.npz --model m.safetensors --frequencies 1,2,3',
        'model-mismatch',
        { names: /0.5, 1, 2/ },
      ],
      [
        'train d.npz --epochs 1 --minutes 1 --workers 1 --out x.safetensors',
        'bad-option',
        { names: /epochs.*minutes/ },
      ],
      ['reconstruct d.npz --method fbp --out ./d.npz', 'bad-option', { path: './d.npz' }],
    ]) {
      it(line, () => refuses(line, code, details));
    }

    it('and print no result without --json', async () => {
      const { status, stdout, stderr } = await run('info missing.npz');
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, /^error: .*missing\.npz.*\n$/);
    });
  });
});
