import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { arrangeShards } from '../../src/cli/shards.js';
import { encodeReconstruction } from '../../src/io/index.js';
import { workspace } from '../support/command.js';

describe('the files of a command line', () => {
  const { path } = workspace();
  const medium = { size: 2, eta: new Float32Array(4) };
  const JOBS = {
    a: { command: 'generate', seed: 1 },
    b: { command: 'generate', seed: 2 },
    fbp: { command: 'reconstruct', inputs: ['d.h5'], method: 'fbp' },
    fwi: { command: 'reconstruct', inputs: ['d.h5'], method: 'fwi' },
    elsewhere: { command: 'reconstruct', inputs: ['e.h5'], method: 'fbp', rig: 'e.json' },
    released: { command: 'reconstruct', program: 'earlier', model: 'm' },
    model: { command: 'reconstruct', model: 'm', digests: { model: '1' } },
    moved: { command: 'reconstruct', model: '/tmp/m', digests: { model: '1' } },
    retrained: { command: 'reconstruct', model: 'm', digests: { model: '2' } },
    foreign: { shard: 'of glass' },
  };

  /** Each name is JOB, or JOB-I-N for a shard. */
  async function arranged(names, flags = { whole: true }) {
    const paths = [];
    for (const name of names.split(' ')) {
      const [job, index, count] = name.split('-');
      const provenance = {
        ...JOBS[job],
        ...(index && { shard: { index: +index, count: +count } }),
      };
      writeFileSync(path(name), await encodeReconstruction(medium, { format: 'npz', provenance }));
      paths.push(path(name));
    }
    const warnings = [];
    const result = await arrangeShards({ warn: (text) => warnings.push(text) }, paths, flags);
    const said = warnings.map(({ code, message }) => `${code}: ${message}`).join('\n');
    return { order: result.paths.map((one) => basename(one)).join(' '), said };
  }

  for (const names of [
    'a-1-2 a-2-2',
    'a-1-2 a-3-4 a-4-4',
    'b a foreign',
    'b-1-2 b-2-2 a-1-2 a-2-2 foreign',
    'fbp elsewhere',
    'released-1-2 model-2-2',
    'model-1-2 moved-2-2',
  ])
    it(`pass in silence: ${names}`, async () =>
      assert.deepEqual(await arranged(names), { order: names, said: '' }));

  it("are sorted from a shell's order, each job among its own places", async () => {
    const names = Array.from({ length: 12 }, (_, i) => `a-${i + 1}-12`);
    const { order, said } = await arranged(names.toSorted().join(' '));
    assert.equal(order, names.join(' '));
    assert.match(said, /^shards-sorted: .*a-2-12 .*a-10-12/);
    assert.equal((await arranged('a-2-2 foreign b a-1-2')).order, 'a-1-2 foreign b a-2-2');
  });

  it('that are no shards are sorted by their numbers, and slices may have no gap', async () => {
    const names = Array.from({ length: 11 }, (_, i) => `scan${i}.npz`);
    const fromShell = names.toSorted().join(' ');
    const { order, said } = await arranged(fromShell);
    assert.equal(order, names.join(' '));
    assert.match(said, /^files-sorted: /);
    assert.equal((await arranged(fromShell, { asListed: true })).order, fromShell);
    await assert.rejects(arranged(names.toSpliced(4, 1).join(' '), { out: 'v.nrrd' }), {
      details: { after: [3] },
    });
  });

  /** [files, the error's details with names for paths, what else its message names] */
  for (const [names, details, named = /./] of [
    ['a-2-7 a-3-7 a-6-7', { missing: ['1/7', '4/7 to 5/7', '7/7'] }, /1\/7, 4\/7/],
    ['a-1-2 a-4-4', { missing: ['3/4'] }],
    ['a-1-2 a-1-2 a-2-2', { overlapping: ['a-1-2', 'a-1-2'] }],
    ['a-1-2 a-2-2 a', { overlapping: ['a-1-2', 'a'] }],
    ['a-1-2 a-2-3 a-3-3', { overlapping: ['a-1-2', 'a-2-3'] }],
    ['a-1-2 b-2-2', { differing: ['a-1-2', 'b-2-2'] }, /seed \(1 .* 2\)/],
    ['fbp-1-2 fwi-2-2', { differing: ['fbp-1-2', 'fwi-2-2'] }, / method\b/],
    ['fbp-1-2 elsewhere-2-2', { differing: ['fbp-1-2', 'elsewhere-2-2'] }, / inputs\b/],
    [
      'model-1-2 retrained-2-2',
      { differing: ['model-1-2', 'retrained-2-2'] },
      / model \(.*contents/,
    ],
  ])
    it(`are not joined, and are read with a warning: ${names}`, async () => {
      const error = await arranged(names).catch((error) => error);
      assert.equal(error.code, 'bad-option');
      assert.deepEqual(
        JSON.parse(JSON.stringify(error.details).replaceAll(`${path()}/`, '')),
        details,
      );
      assert.match(error.message, named);
      const [warning] = (await arranged(names, {})).said.split('\n');
      assert.equal(warning, `incomplete-shards: ${error.message}`);
      assert.deepEqual(await arranged(names, { asListed: true }), { order: names, said: '' });
    });

  for (const [names, message] of Object.entries({
    'a-1-2': /^incomplete-shards: .* 2\/2/,
    'a-1-2 b-1-2': /^incomplete-shards: .* 2\/2/,
    'fbp fwi': /^mixed-answers: .*method/,
    'a b a': /^repeated-file/,
  }))
    it(`are joined with a warning: ${names}`, async () =>
      assert.match((await arranged(names)).said, message));
});
