import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { Project, runTool } from '../package/install.js';

describe('the API reference', () => {
  it('has a page for every exported name', async () => {
    const site = new Project();
    await runTool('.', 'typedoc', '--out', site.folder);
    const pages = readdirSync(site.folder, { recursive: true }).join();
    site.remove();
    for (const entry of [
      'equiscatter',
      'equiscatter/layers',
      'equiscatter/node',
      'equiscatter/worker',
    ])
      for (const name of Object.keys(await import(entry)))
        assert.ok(pages.includes(`.${name}.html`), name);
  });
});
