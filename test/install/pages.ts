// Serves a user's programs to Chrome in the ways that users do.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, createServer, preview } from 'vite';
import { launchChrome } from '../../scripts/chrome.js';

const headers = {
  'Content-Security-Policy':
    "default-src 'self'; script-src 'self' 'nonce-map'; img-src data:; connect-src 'self' ws:",
};
const address = { host: '127.0.0.1', port: 0, headers };
const config = (root) => ({ root, configFile: false, logLevel: 'warn', server: address, preview: address });
const served = (server) => ({ url: server.resolvedUrls.local[0], close: () => server.close() });

/** A page for each program, which says when the program has finished. Only the plain page needs the map. */
export function writePages(app, programs) {
  const map = JSON.stringify({ imports: { 'webgpu-splines': '/node_modules/webgpu-splines/dist/index.js' } });
  for (const name of programs) {
    writeFileSync(join(app, `${name}-page.js`), `import './${name}.js';\nconsole.info('finished');`);
    writeFileSync(
      join(app, `${name}.html`),
      `<!doctype html><link rel="icon" href="data:,">
      <script type="importmap" nonce="map">${map}</script>
      <script type="module" src="./${name}-page.js"></script>`,
    );
  }
}

export const pageServers = {
  // Previewing the folder itself serves its files untouched.
  'from a plain module script': async (app) =>
    served(await preview({ ...config(app), logLevel: 'error', build: { outDir: '.' } })),
  "through Vite's development server": async (app) =>
    served(await (await createServer(config(app))).listen()),
  async 'built by Vite'(app, programs) {
    const input = programs.map((name) => join(app, `${name}.html`));
    await build({ ...config(app), build: { rolldownOptions: { input } } });
    return served(await preview(config(app)));
  },
};

/** What each page printed, what went wrong on it, and how many workers it started. */
export async function visit(urls) {
  const browser = await launchChrome();
  try {
    const visits = [];
    for (const url of urls) {
      const page = await browser.newPage();
      const seen = { output: '', errors: [], workers: 0 };
      page.on('workercreated', () => seen.workers++);
      const finished = new Promise((resolve) => {
        const fail = (message) => resolve(seen.errors.push(message));
        page.on('pageerror', (error) => fail(error.message));
        page.on('console', (message) => {
          if (message.type() === 'error') fail(message.text());
          if (message.type() === 'log') seen.output += message.text();
          if (message.text() === 'finished') resolve();
        });
      });
      await Promise.all([page.goto(url, { timeout: 0 }), finished]);
      visits.push(seen);
    }
    return visits;
  } finally {
    await browser.close();
  }
}
