import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveFolder } from '../../scripts/static-server.js';
import { assertClose } from '../support/numerics.js';
import { need } from '../support/requirements.js';
import { useApp } from './browser.js';
import { runMainJob } from './main-job.js';

/** Keeps Firefox from calling its makers' services. */
const OFFLINE = {
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
};

describe('the main job @slow', () => {
  const site = useApp('report-main-job');
  const findFirefox = () =>
    [process.env.FIREFOX ?? 'firefox-esr', 'firefox'].find(
      (name) => spawnSync(name, ['--version']).status === 0,
    );

  async function resultsIn(program, args) {
    let report;
    const posted = new Promise((resolve) => (report = resolve));
    const server = await serveFolder(site(), 0, report);
    const env = { ...process.env, HOME: site() };
    const browser = spawn(program, [...args, server.url], { env, detached: true, stdio: 'ignore' });
    const ended = once(browser, 'exit');
    // Its helper processes share its group.
    const end = () =>
      browser.exitCode ?? browser.signalCode ?? process.kill(-browser.pid, 'SIGKILL');
    const deadline = setTimeout(end, 100_000);
    const text = await Promise.race([posted, ended.then(() => '{"failure":"It did not report."}')]);
    clearTimeout(deadline);
    end();
    await ended;
    server.close();
    return JSON.parse(text);
  }

  async function assertAsInNode(results) {
    assert.equal(results.failure, undefined);
    const expected = await runMainJob();
    assert.deepEqual(results.inWorker, results.onPage);
    assertClose(results.onPage, expected.onPage, 1e-3, 'the network');
    assertClose(results.inverted, expected.inverted, 1e-3, 'FWI');
    assertClose(results.losses, expected.losses, 0.02, 'training');
    assert.deepEqual(results.picture, expected.picture);
    if (results.own.webgl) assertClose(results.own.webgl, results.own.wasm, 1e-4, 'WebGL');
    console.log(`      WebGL: ${results.own.webgl ? 'agrees' : 'not offered'}`);
  }

  it('gives in Firefox what it gives in Node', async function () {
    const firefox = findFirefox();
    need(this, firefox, 'Firefox, on PATH or in the variable FIREFOX');
    const profile = join(site(), 'profile');
    mkdirSync(profile);
    const lines = Object.entries(OFFLINE).map(([name, value]) => `user_pref("${name}", ${value});`);
    writeFileSync(join(profile, 'user.js'), lines.join('\n'));
    await assertAsInNode(
      await resultsIn(firefox, ['--headless', '--no-remote', '--profile', profile]),
    );
  });

  it('gives in WebKit what it gives in Node', async function () {
    if (!process.env.WEBKIT) this.skip();
    await assertAsInNode(await resultsIn(process.env.WEBKIT, []));
  });
});
