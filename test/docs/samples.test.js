import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cylinderField, fresnelRows, SET_2005, toText } from '../io/fresnel-files.js';
import { describeBlocks, pagesIn } from './pages.js';

const smallData = (name) =>
  `equiscatter generate --media squares --size 16 --count 2 --out ${name}`;

/** Stand-ins for the files that a page expects its reader to have. */
const FILES = {
  'docs/networks.md': (_, sh) => sh(smallData('data.h5')),
  'docs/formats.md': (_, sh) => sh(smallData('their-folder --layout authors')),
  'docs/measurements.md'(project) {
    const rod = cylinderField(SET_2005, { centre: [-0.055, 0], radius: 0.015, permittivity: 3 });
    writeFileSync(
      project.path('FoamDielExtTM.exp'),
      toText(fresnelRows(SET_2005, [2, 4, 6, 8], rod)),
    );
  },
};

const PAGES = ['README.md', ...pagesIn('docs')];
for (const page of PAGES) describeBlocks(page, { prepare: FILES[page] });

describe('the links of the docs', () => {
  const anchorsOf = (page) =>
    [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  it('lead to files and headings that exist', () => {
    const broken = [...PAGES, ...pagesIn('docs/tutorials')].flatMap((page) =>
      [...readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#\s]*)(?:#([^)]+))?\)/g)].flatMap(
        ([link, path, anchor]) => {
          const target = path ? join(dirname(page), path) : page;
          return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor))
            ? []
            : `${page}: ${link}`;
        },
      ),
    );
    assert.deepEqual(broken, []);
  });
});
