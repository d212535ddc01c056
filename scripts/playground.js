// Builds the playground and serves it on this machine.
// Usage: npm run playground [-- --port 8000 | --build]
import { parseArgs } from 'node:util';
import { buildPlayground } from './build-playground.js';
import { serveFolder } from './static-server.js';

const { values } = parseArgs({ options: { build: { type: 'boolean' }, port: { type: 'string' } } });
const site = await buildPlayground();

if (values.build) {
  console.log(`The playground is in ${site}. Any static web server can serve it.`);
} else {
  const { url } = await serveFolder(site, Number(values.port ?? 8000)).catch((error) => {
    // Any free port will do, unless one was asked for.
    if (values.port || error.code !== 'EADDRINUSE') throw error;
    return serveFolder(site);
  });
  console.log(`The playground is at ${url} (Ctrl-C stops it).`);
}
