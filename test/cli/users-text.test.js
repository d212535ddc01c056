// What the command shows of names that users chose.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { formatRecord } from '../../src/cli/format.js';
import { npyBytes, ramp } from '../io/support.js';
import { workspace } from '../support/command.js';

const CONTROL = /(?!\n)[\p{Cc}\u202e]/u;

describe("users' text", () => {
  const { path, start, run, json, succeeds } = workspace();
  const [file, odd] = ['a\x1b[2J\x9b.npz', 'b\x1b[31m\nkind:\u202e'];
  before(() => {
    const grid = npyBytes('<f4', [2, 2], ramp(4));
    writeFileSync(path(file), zipSync({ 'scatteredField_2.npy': grid, [`${odd}.npy`]: grid }));
  });

  it('is shown as it is spelt, with control characters escaped', async () => {
    const { stdout } = await succeeds(`info ${file}`);
    assert.doesNotMatch(stdout, CONTROL);
    assert.match(stdout, /^name: a\\u001b\[2J\\u009b\.npz$/m);
    assert.match(stdout, /^problem: .*--[a-z]+/m);
    const shown = [...stdout.matchAll(/^ {2}(.*): float32/gm)].map((match) => match[1]);
    assert.deepEqual(shown, ['scatteredField_2', 'b\\u001b[31m\\nkind:\\u202e']);
    await succeeds(`convert ${file} --variable ${shown[1]} --out media.npz`);
    const card = formatRecord({ leafSize: 1, card: { trainedBy: { labName: 'x' } } });
    assert.deepEqual(card, ['leaf size: 1', 'card:', '  trainedBy:', '    labName: x']);
  });

  it('comes back whole from JSON', async () => {
    const { stdout } = await succeeds(`info ${file} --json`);
    assert.doesNotMatch(stdout, CONTROL);
    assert.equal(JSON.parse(stdout).arrays[1].name, odd);
  });

  it("is quoted in a model's card, so that a shell gives the same words", async () => {
    const name = "it's;$HOME*.npz";
    await succeeds(`generate --media smooth --size 16 --count 2 --out ${name}`);
    const words = `train ${name} --epochs 1 --width 4 --time-convention exp(-iwt)`;
    await succeeds(`${words} --workers 1 --out m.safetensors`);
    const { card } = await json('info m.safetensors');
    const { stdout } = await start('sh', ['-c', `printf '%s\\n' ${card.command}`]);
    assert.deepEqual(stdout.trim().split('\n'), ['equiscatter', ...words.split(' ')]);
  });

  it('is listed briefly where a file has very many entries', async () => {
    const small = Array.from({ length: 800 }, (_, i) => [
      `a${i}.npy`,
      npyBytes('<f4', [1], ramp(1)),
    ]);
    const grid = npyBytes('<f4', [2, 2], ramp(4));
    writeFileSync(path('many.npz'), zipSync({ ...Object.fromEntries(small), 'eta.npy': grid }));
    const { stdout } = await succeeds('info many.npz');
    assert.ok(stdout.split('\n').length < 40);
    assert.match(stdout, /^ {2}eta: float32 \[2, 2\]$/m);
    assert.match(stdout, /^unlisted: 777 /m);
    assert.equal((await json('info many.npz')).arrays.length, 801);
  });

  it('keeps an error to one line', async () => {
    for (const line of [`simulate ${file} --out x.h5`, `info ${odd}`, `info --radius \x1b[2J`]) {
      const { stderr } = await run(line);
      assert.doesNotMatch(stderr, CONTROL);
      assert.match(stderr, /^error: .*\\u001b.*\n$/);
    }
  });
});
