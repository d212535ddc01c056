// Each command's --help and docs/commands.md say the same.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { flagName } from '../../src/core/wording.js';
import { ANY_RIG_OPTIONS } from '../../src/driver/networks.js';
import { MATERIALS } from '../../src/forward/materials/index.js';
import { METHOD_NAMES, methodOptions } from '../../src/inverse/methods.js';
import { QUANTITIES } from '../../src/inverse/quantity.js';
import { ARCHITECTURE_NAMES } from '../../src/network/registry.js';
import { ROOT, workspace } from '../support/command.js';

/** The groups of the help that several commands share, and the manual's section for each. */
const SHARED = {
  General: 'All commands',
  "Reading other people's files": "Reading other people's files",
  'Describing the measurement': 'Describing a measurement',
};

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
const flagsIn = (text) => [...new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g))].sort();
const lacking = (names, text) => names.filter((name) => !text.split(/[^\w-]+/).includes(name));
const rowsOf = (text) => (text.match(/^\| `--.*/gm) ?? []).map((row) => row.split('|').slice(1));
const listedIn = (text) =>
  flagsIn(
    rowsOf(text)
      .map(([flags]) => flags)
      .join(),
  );

const manual = page('commands.md');
const sections = Object.fromEntries(
  manual.split(/^## /m).map((text) => [text.split('\n')[0], text]),
);
const headingOf = (command) =>
  Object.keys(sections).find((heading) => heading.split(' and ').includes(command));

/** Each flag of a help, with its group and its text. */
const parseHelp = (help) =>
  help.split('\n\n').flatMap((block) =>
    block
      .split(/\n {2}(?=-)/)
      .slice(1)
      .map((text) => ({ group: block.split(':')[0], flag: /--[a-z-]+/.exec(text)[0], text })),
  );

describe('the help of the commands', () => {
  const { succeeds } = workspace();
  const helps = {};
  const entryOf = (command, flag) => helps[command].find((entry) => entry.flag === flag);

  before(async () => {
    const commands = (await succeeds('--help')).stdout.match(/(?<=^ {2})\w+(?= \[options\])/gm);
    assert.ok(commands.length > 10);
    await Promise.all(
      commands.map(
        async (name) => (helps[name] = parseHelp((await succeeds(`${name} --help`)).stdout)),
      ),
    );
  });

  it('has every flag that the manual names', () => {
    const flags = Object.values(helps).flatMap((entries) => entries.map(({ flag }) => flag));
    assert.deepEqual(lacking(flagsIn(manual), flags.join()), []);
  });

  it("has only flags that the manual gives in the command's section, or in that of their group", () => {
    const strays = Object.entries(helps).flatMap(([command, entries]) =>
      entries
        .filter(
          ({ group, flag }) =>
            flag !== '--help' &&
            !flagsIn(sections[SHARED[group] ?? headingOf(command)]).includes(flag),
        )
        .map(({ flag }) => `${command} ${flag}`),
    );
    assert.deepEqual(strays, []);
  });

  it("has the flags that the tables of the command's section list", () => {
    for (const heading of new Set(Object.keys(helps).map(headingOf))) {
      const flags = heading
        .split(' and ')
        .flatMap((command) => helps[command].map(({ flag }) => flag));
      assert.deepEqual(lacking(listedIn(sections[heading]), flags.join()), [], heading);
    }
  });

  it('gives each option to the methods that take it, as the manual does', () => {
    for (const { name, methods } of methodOptions()) {
      const flag = `--${flagName(name)}`;
      const takers = [...methods, ...(name in ANY_RIG_OPTIONS ? ['universal'] : [])];
      assert.equal(entryOf('reconstruct', flag).group, `For ${takers.join(', ')}`);
      const [, cell] = rowsOf(sections[headingOf('reconstruct')]).find(([flags]) =>
        flagsIn(flags).includes(flag),
      );
      const stated = cell.replace(
        'Every method',
        METHOD_NAMES.map((method) => `\`${method}\``).join(),
      );
      assert.deepEqual(stated.match(/(?<=`)[\w-]+(?=`)/g), takers, flag);
    }
  });

  for (const [flag, commands, choices, described] of [
    ['--method', ['reconstruct', 'evaluate'], METHOD_NAMES, manual],
    ['--material', ['reconstruct', 'evaluate'], Object.keys(MATERIALS), manual],
    ['--model', ['train'], ARCHITECTURE_NAMES, sections.train],
    [
      '--quantity',
      ['simulate', 'reconstruct', 'plot', 'compare'],
      QUANTITIES,
      page('inversion.md'),
    ],
  ])
    it(`lists every choice of ${flag}, as the manual does`, () => {
      for (const text of [described, ...commands.map((command) => entryOf(command, flag).text)])
        assert.deepEqual(lacking([...choices], text), []);
    });
});
