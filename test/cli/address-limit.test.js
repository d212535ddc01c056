import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { loadJournal } from '../../src/node/files/journal.js';
import { COMMAND, workspace } from '../support/command.js';
import { need } from '../support/requirements.js';

const GENERATE = 'generate --media smooth --size 16 --frequencies 1 --count 16';

describe('under ulimit -v', () => {
  const { start, succeeds, assertSameBytes, path } = workspace();
  before(function () {
    const hasFlag = process.allowedNodeEnvironmentFlags.has('--disable-wasm-trap-handler');
    need(this, process.platform === 'linux' && hasFlag, 'Linux with Node 20.15 or later');
  });

  const limited = (gibibytes, ...args) =>
    start('sh', [
      '-c',
      `ulimit -v ${gibibytes * 2 ** 20}; exec "$@"`,
      'sh',
      process.execPath,
      ...args,
    ]);
  const command = (gibibytes, line) => limited(gibibytes, COMMAND, ...line.split(' '));

  it('the demo runs in 2 GiB', async () => {
    const { status, stdout, stderr } = await command(2, 'demo --seed 1 --json');
    assert.equal(status, 0, stderr);
    assert.ok(JSON.parse(stdout).relativeError < 0.1);
    assert.ok(new Set(decode(readFileSync(path('equiscatter-demo/demo.png'))).data).size > 100);
  });

  it('more workers than fit give the same file', async () => {
    const { status, stderr } = await command(4, `${GENERATE} --workers 4 --out limited.h5`);
    assert.equal(status, 0, stderr);
    await succeeds(`${GENERATE} --workers 1 --out free.h5`);
    assertSameBytes('limited.h5', 'free.h5');
  });

  it('a problem that does not fit is refused, with the limit as the cause', async () => {
    const line = 'generate --media smooth --size 1024 --count 1 --out large.h5';
    const { status, stdout, stderr } = await command(2, `${line} --json`);
    assert.match(stderr, /2048 MB.*ulimit -v/);
    assert.deepEqual([status, JSON.parse(stdout).error.code], [2, 'too-large']);
  });

  it("a user's program gets a coded error that names Node's option, unless Node does without it", async () => {
    const script = `
      import { createMedium, simulate } from 'equiscatter';
      await simulate(createMedium('smooth')).then(({ data }) => console.log(data.length), (error) => console.log(error.code, error.message));`;
    const { stdout } = await limited(4, '--input-type=module', '-e', script);
    const ran = parseInt(process.versions.node) >= 24 && Number(stdout) === 6 * 80 ** 2;
    if (!ran) assert.match(stdout, /^out-of-memory .*--disable-wasm-trap-handler/);
  });

  for (const [signal, ending] of [
    ['TERM', /^error: .*SIGTERM/m],
    ['KILL', /^(\[\d+%\] generate.*\n)*$/],
  ]) {
    it(`SIG${signal} reaches the process that does the work`, async () => {
      const script = `
        ulimit -v 4194304
        "$@" generate --media smooth --size 16 --frequencies 1 --count 100000 --out ${signal}.h5 &
        while [ ! -e ${signal}.h5.partial/staged-0 ] && kill -0 $!; do sleep 0.05; done
        kill -${signal} $!`;
      // This resolves only once every process that shares the pipes has ended.
      const { stderr } = await start('sh', ['-c', script, 'sh', process.execPath, COMMAND]);
      assert.match(stderr, ending);
      assert.ok(!existsSync(path(`${signal}.h5`)));
      const { settings, written } = loadJournal(path(`${signal}.h5.partial`));
      assert.ok(settings.count === 1e5 && written < 1e5);
    });
  }
});
