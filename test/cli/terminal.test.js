import assert from 'node:assert/strict';
import { inFlags, withLeadingFlag } from '../../src/cli/flags.js';
import { formatDuration, formatFrequency } from '../../src/cli/format.js';
import { parseCount, parseNumber, parseShard } from '../../src/cli/parsers.js';
import { Terminal } from '../../src/cli/terminal.js';
import { optionName, optionValues } from '../../src/core/wording.js';

/** What a log file receives of progress that is reported at the given [seconds, done, more]. */
function logOf(options, reports) {
  const saved = { write: process.stderr.write, isTTY: process.stderr.isTTY };
  const lines = [];
  Object.assign(process.stderr, { write: (line) => lines.push(line), isTTY: false });
  try {
    const terminal = new Terminal(options);
    for (const [seconds, done, more] of reports) {
      performance.now = () => 1000 * seconds;
      terminal.progress({ stage: 'generate', done, total: 100, ...more });
    }
  } finally {
    delete performance.now;
    Object.assign(process.stderr, saved);
  }
  return lines;
}

describe("the command's text", () => {
  const reports = [
    [0, 1],
    [5, 6],
    [10, 11],
  ];

  it('gives the time left from the pace so far, and few lines to a log', () => {
    assert.deepEqual(logOf({}, reports), [
      'generate: 1/100\n',
      'generate: 11/100, 1 min 29 s left\n',
    ]);
    assert.deepEqual(logOf({ quiet: true }, reports), []);
  });

  it('puts the fraction of the whole first, and times a stage that starts again afresh', () => {
    const trials = [
      [0, 50, { stage: 'trial', fraction: 0.5 }],
      [5, 0, { stage: 'trial', fraction: 0.6 }],
      [15, 50, { stage: 'trial', fraction: 0.999 }],
    ];
    assert.deepEqual(logOf({}, trials), [
      '[50%] trial: 50/100\n',
      '[99%] trial: 50/100, 10 s left\n',
    ]);
  });

  it('words options as flags that a shell takes', () => {
    const values = { total: true, select: [1e9, 2.5], timeConvention: 'exp(+iwt)', trust: false };
    assert.equal(
      inFlags(`Give ${optionName('sampleRate')}, or ${optionValues(values)}.`, []),
      "Give --sample-rate, or --total and --select 1000000000,2.5 and --time-convention 'exp(+iwt)' and --no-trust.",
    );
    const check = (args) => withLeadingFlag('leafSize must be whole.', 'leafSize', args);
    assert.equal(check(['--leaf-size=0.5']), '--leaf-size must be whole.');
    assert.equal(check([]), 'leafSize must be whole.');
  });

  it("leaves users' names alone, however much they look like options", () => {
    const [file, array] = [`${optionName('rig')} (1).npz`, optionValues({ size: 3 })];
    const start = `${file}: it holds "${array}" and \`a: b\`. Use`;
    assert.equal(
      inFlags(`${start} ${optionName('variable')}.`, ['info', `data/${file}`]),
      `${start} --variable.`,
    );
  });

  it('writes times and frequencies in fitting units', () => {
    assert.deepEqual([59.4, 59.6, 7260].map(formatDuration), ['59 s', '1 min 0 s', '2 h 1 min']);
    assert.deepEqual(
      [formatFrequency(2.5e9, true), formatFrequency(2.5, false)],
      ['2.5 GHz', '2.5'],
    );
  });

  it('reads only whole values, never a prefix', () => {
    assert.deepEqual(['-0.5', '1e-3', 'inf'].map(parseNumber), [-0.5, 0.001, Infinity]);
    for (const text of ['', '0,5', '5%', 'NaN']) assert.throws(() => parseNumber(text));
    for (const text of ['0', '2.5', '10k']) assert.throws(() => parseCount(text));
    for (const text of ['3/2', '0/0', '2']) assert.throws(() => parseShard(text));
  });
});
