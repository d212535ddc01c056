// No command replaces or deletes a file that is not its own output.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { encodeDataset, encodeReconstruction, generate } from 'equiscatter';
import { unzipSync, zipSync } from 'fflate';
import { claim, footprintOf } from '../../src/cli/footprint.js';
import { ramp, scratchFolder } from '../io/support.js';
import { collect, workspace } from '../support/command.js';

describe('the paths of a command', () => {
  const at = scratchFolder(afterEach);
  const refused = (path) => ({ code: 'bad-option', details: { path } });
  const FILE_FLAGS = ['out', 'plot', 'rig', 'empty', 'known', 'model', 'from', 'initial'];
  function check(command, flags, ...listed) {
    const placed = FILE_FLAGS.filter((name) => flags[name]).map((name) => [name, at(flags[name])]);
    const paths = listed.map((name) => at(name));
    claim(footprintOf(command, { ...flags, ...Object.fromEntries(placed) }, paths));
  }

  for (const [command, flags, file, ...listed] of [
    ['train', { from: 'm', out: 'm' }, 'm'],
    ['train', { from: 'm.checkpoint', out: 'm' }, 'm.checkpoint'],
    ['train', { out: 'd.h5' }, 'd.h5', 'd.h5'],
    ['generate', { rig: 'd.h5', out: 'd.h5' }, 'd.h5'],
    ['simulate', { out: 'd.h5' }, 'd.h5', 'd.h5'],
    ['convert', { out: 'd1.h5' }, 'd1.h5', 'd{sample}.h5'],
    ['convert', { out: '.', layout: 'authors' }, 'eta.h5', '.'],
    ['reconstruct', { out: 'a.h5', model: 'a.h5.checkpoint' }, 'a.h5.checkpoint'],
    ['reconstruct', { out: 'a.h5', plot: 'm.png', initial: 'm.png' }, 'm.png'],
    ['reconstruct', { out: 'e.h5', empty: 'e.h5' }, 'e.h5'],
    ['info', { plot: 'k.png', known: 'k.png' }, 'k.png'],
    ['demo', { out: '.', model: 'demo.png' }, 'demo.png'],
  ]) {
    it(`keep ${file} from ${command} with ${Object.keys(flags)}`, () => {
      fs.writeFileSync(at(file), '');
      assert.throws(() => check(command, flags, ...listed), refused(at(file)));
    });
  }

  it('are compared through links, and outputs with each other', () => {
    fs.writeFileSync(at('eta.h5'), '');
    fs.symlinkSync(at('eta.h5'), at('soft'));
    fs.linkSync(at('eta.h5'), at('hard'));
    for (const output of [`${at()}/./eta.h5`, at('soft'), at('hard')]) {
      for (const input of [at('eta.h5'), at()])
        assert.throws(() => claim({ writes: [output], reads: [input] }), refused(output));
    }
    assert.throws(() => claim({ writes: [at('new'), at('new')] }), refused(at('new')));
    claim({ writes: [at('new'), undefined], reads: [at(), at('soft')] });
  });

  it('include the folder in which an output is built', () => {
    const convert = () => check('convert', { out: 'd.h5' }, 'd.h5.partial/staged-0');
    assert.throws(convert, refused(`${fs.realpathSync(at())}/d.h5.partial`));
  });

  it('do not include a file that is read-only', () => {
    fs.writeFileSync(at('kept.h5'), '', { mode: 0o444 });
    assert.throws(() => check('generate', { out: 'kept.h5' }), refused(at('kept.h5')));
  });
});

describe('a volume', () => {
  const { path, refuses, json, succeeds, volumeAt } = workspace();
  const medium = { size: 3, eta: ramp(9) };
  const filesIn = (folder) => fs.readdirSync(path(folder));

  before(async () => {
    const rig = {
      sources: { kind: 'line', count: 6, radius: 150 },
      receivers: 'sources',
      speed: 1500,
      domain: { side: 30, centre: [10, -20], unit: 'mm' },
      slicePitch: 3,
    };
    const options = { media: 'smooth', size: 16, count: 5, rig, frequencies: [5e4] };
    const samples = await collect(generate(options));
    const bare = samples.map(({ measurement, medium: { size, eta } }) => ({
      measurement,
      medium: { size, eta },
    }));
    fs.writeFileSync(path('d.h5'), await encodeDataset(bare));
    const extra = { error_bar: [ramp(9, 50)], permittivity: [ramp(9, 64)] };
    fs.writeFileSync(path('two.npz'), await encodeReconstruction(medium, { format: 'npz', extra }));
    fs.writeFileSync(path('one.h5'), await encodeReconstruction(medium));
  });

  it("of a dataset lies in its rig's domain", async () => {
    await succeeds('convert d.h5 --out d.nrrd');
    const { header } = volumeAt('d.nrrd');
    assert.equal(header['space directions'], '(2,0,0) (0,2,0) (0,0,3)');
    assert.equal(header['space origin'], '(-5,-35,0)');
  });

  it('of a shard starts at its own slice, and leaves other files alone', async () => {
    const line = 'reconstruct d.h5 --method fbp --no-trust --shard 2/2 --out';
    fs.mkdirSync(path('shard'));
    fs.writeFileSync(path('shard/w.nrrd.h5'), 'mine');
    await Promise.all([succeeds(`${line} shard/w.nrrd`), succeeds(`${line} 2.h5`)]);
    assert.deepEqual(filesIn('shard'), ['w.nrrd', 'w.nrrd.h5']);
    assert.equal(fs.readFileSync(path('shard/w.nrrd.h5'), 'utf8'), 'mine');
    await succeeds('convert 2.h5 --out 2.nrrd');
    assert.equal(volumeAt('2.nrrd').header['space origin'], '(-5,-35,6)');
    assert.deepEqual(volumeAt('shard/w.nrrd'), volumeAt('2.nrrd'));
  });

  it("takes an earlier run's further maps with it, and no other file", async () => {
    await succeeds('convert two.npz --out maps/w.nrrd');
    assert.deepEqual(volumeAt('maps/w_error_bar.nrrd').values, [...ramp(9, 50)]);
    await succeeds('convert one.h5 --out maps/w_eta.nrrd');
    fs.writeFileSync(path('maps/w_mask.nrrd'), 'mine');
    await succeeds('convert one.h5 --out maps/w.nrrd');
    assert.deepEqual(filesIn('maps'), ['w.nrrd', 'w_eta.nrrd', 'w_mask.nrrd']);

    fs.writeFileSync(path('maps/w_error_bar.nrrd'), 'mine');
    await refuses('convert two.npz --out maps/w.nrrd', 'bad-option', {
      path: 'maps/w_error_bar.nrrd',
    });
    assert.equal(fs.readFileSync(path('maps/w_error_bar.nrrd'), 'utf8'), 'mine');
  });

  it('stays in its folder whatever its arrays are called', async () => {
    const entries = unzipSync(fs.readFileSync(path('two.npz')));
    const odd = ['a/../../up', 'A\n up'].map((name) => [`${name}.npy`, entries['error_bar.npy']]);
    fs.writeFileSync(path('odd.npz'), zipSync({ ...entries, ...Object.fromEntries(odd) }));
    const { volumes } = await json('convert odd.npz --out odd/v.nrrd');
    assert.deepEqual(volumes.slice(3), ['odd/v_a_up.nrrd', 'odd/v_A_up_2.nrrd']);
    assert.deepEqual(volumeAt(volumes[3]).values, [...ramp(9, 50)]);
  });
});
