import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { Project, runTool } from '../package/install.js';

describe('the API reference @slow', () => {
  let site;
  before(() => (site = new Project()));
  after(() => site.remove());

  it('has a page for every exported name', async () => {
    await runTool('.', 'typedoc', '--out', site.folder);
    const pages = readdirSync(site.folder, { recursive: true });
    for (const entry of [
      'equiscatter',
      'equiscatter/layers',
      'equiscatter/node',
      'equiscatter/worker',
    ])
      for (const name of Object.keys(await import(entry))) {
        const page = pages.find((path) => path.endsWith(`.${name}.html`));
        assert.ok(page, name);
        assert.match(readFileSync(site.path(page), 'utf8'), new RegExp(`<h1>[^<]*\\b${name}\\b`));
      }
  });
});
