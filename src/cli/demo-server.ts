import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { basename, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

export const LOOPBACK = '127.0.0.1';

/** A page elsewhere can point its own name at the loopback address; its requests then carry that name. */
const LOCAL_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

const HEADERS = {
  // These two isolate the page, without which its threads could not share memory.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** A file for the page to open on, and how to read it. */
export interface Launch {
  path: string;
  options: object;
}

/**
 * Serves the files of the flat folder `site`, and the launch file.
 * Requests are looked up in a list, never made into paths.
 */
export async function serveDemo(site: string, port: number, launch?: Launch): Promise<Server> {
  const files = new Map(readdirSync(site).map((name) => [`/${name}`, join(site, name)]));
  files.set('/', join(site, 'index.html'));
  if (launch) files.set('/input', launch.path);

  async function respond({ method, url = '', headers }: IncomingMessage, response: ServerResponse): Promise<void> {
    const reply = (status: number, text: string, type = 'text/plain'): void =>
      void response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(text);
    if (!LOCAL_HOST.test(headers.host ?? '')) return reply(403, `The demo answers only as ${LOOPBACK} or localhost.`);
    if (method !== 'GET' && method !== 'HEAD') return reply(405, 'Only GET and HEAD are allowed.');
    const route = url.split('?')[0];
    if (launch && route === '/launch.json')
      return reply(200, JSON.stringify({ name: basename(launch.path), options: launch.options }), TYPES['.json']);
    const path = files.get(route);
    const file = path === undefined ? undefined : await open(path).catch(() => undefined);
    if (!file) return reply(404, 'Not found.');
    try {
      const type = TYPES[route === '/' ? '.html' : extname(route)] ?? 'application/octet-stream';
      response.writeHead(200, { ...HEADERS, 'Content-Type': type, 'Content-Length': (await file.stat()).size });
      if (method === 'HEAD') response.end();
      else await pipeline(file.createReadStream({ autoClose: false }), response);
    } finally {
      await file.close();
    }
  }

  const server = createServer((request, response) => void respond(request, response).catch(() => response.destroy()));
  await once(server.listen(port, LOOPBACK), 'listening');
  return server;
}
