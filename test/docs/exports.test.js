// The docs and the package show the same names.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/command.js';

const ENTRIES = ['equiscatter', 'equiscatter/layers', 'equiscatter/node', 'equiscatter/worker'];

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
const absentFrom = (text, names) =>
  names.filter((name) => !new RegExp(`[\` ]${name}(?![\\w-])`).test(text));

describe('the public names', () => {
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
});
