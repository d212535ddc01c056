import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { text } from 'node:stream/consumers';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/**
 * Serves `folder` on the loopback address. Port 0 takes any free port.
 * `onPost` gets the text of what a page posts. It sends no special `headers` unless asked.
 */
export async function serveFolder(folder, port = 0, onPost, headers = {}) {
  const server = createServer(async (request, response) => {
    try {
      if (onPost && request.method === 'POST') return response.end(onPost(await text(request)));
      // Parsing as a URL removes every `..`, so no request leaves the folder.
      const path = new URL(request.url, 'http://localhost').pathname.replace(/\/$/, '/index.html');
      const body = await readFile(join(folder, path));
      response.setHeader('Content-Type', TYPES[extname(path)] ?? 'application/octet-stream');
      response.writeHead(200, headers).end(body);
    } catch {
      response.writeHead(404).end('Not found');
    }
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
