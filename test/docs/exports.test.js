// The docs and the package show the same names.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, workspace } from '../support/command.js';

const ENTRIES = ['equiscatter', 'equiscatter/layers', 'equiscatter/node', 'equiscatter/worker'];
const COMMANDS = [
  'demo',
  'example',
  'generate',
  'simulate',
  'train',
  'reconstruct',
  'evaluate',
  'plot',
  'compare',
  'convert',
  'info',
];

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
const absentFrom = (text, names) =>
  names.filter((name) => !new RegExp(`[\` ]${name}(?![\\w-])`).test(text));

describe('the public names', () => {
  const { succeeds } = workspace();

  for (const entry of ENTRIES) {
    it(`of ${entry} are documented`, async () => {
      const names = Object.keys(await import(entry));
      assert.ok(names.length > 0);
      assert.deepEqual(absentFrom(page('api.md'), names), []);
    });
  }

  it('that the API page lists are exported', async () => {
    const exported = (await Promise.all(ENTRIES.map((entry) => import(entry)))).flatMap(
      Object.keys,
    );
    const tables = page('api.md').matchAll(/^\| (?:function|name) \|.*\n((?:\|.*\n)+)/gm);
    const cells = [...tables].flatMap(([, rows]) => rows.match(/^\|[^|]*/gm));
    const listed = cells.join('').match(/(?<=`)\w+(?=`)/g);
    assert.ok(listed.length > 30);
    assert.deepEqual(
      listed.filter((name) => !exported.includes(name)),
      [],
    );
  });

  it("of the commands' flags are those that are documented", async () => {
    const runs = await Promise.all(COMMANDS.map((command) => succeeds(`${command} --help`)));
    const help = runs.map(({ stdout }) => stdout).join('');
    const flagsIn = (text) => [...new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g))].sort();
    assert.deepEqual(flagsIn(help), flagsIn(page('commands.md')));
  });
});
