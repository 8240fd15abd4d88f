// Runs a function of a TypeScript module in headless Chrome, for benchmarks.
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from 'puppeteer-core';
import { createServer, type Plugin } from 'vite';
import { launchChrome } from './chrome.js';
import { serveData } from './serve-data.js';

const ROOT: string = fileURLToPath(new URL('..', import.meta.url));

const blankPage: Plugin = {
  name: 'blank-page',
  configureServer(server): void {
    server.middlewares.use('/blank', (_, response) => {
      response.setHeader('Content-Type', 'text/html').end('<!doctype html><link rel="icon" href="data:,">');
    });
  },
};

/**
 * Calls the export `name` of `module` in a page, and returns its result. Arguments and result travel as JSON,
 * and the page's console is printed. `loadSurvey` in the page reads from the folder `data`. `prepare` gets the
 * page before it loads.
 */
export async function inChrome<Result>(
  module: URL,
  name: string,
  args: unknown[] = [],
  { data, flags, prepare }: { data?: string; flags?: string[]; prepare?: (page: Page) => Promise<void> } = {},
): Promise<Result> {
  const browser = await launchChrome(flags);
  const server = await createServer({
    root: ROOT,
    configFile: false,
    logLevel: 'error',
    plugins: [blankPage, serveData(data)],
    optimizeDeps: { noDiscovery: true },
    server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
  });
  try {
    await server.listen();
    const page = await browser.newPage();
    page.on('console', (message) => message.type() !== 'debug' && console.log(message.text()));
    await prepare?.(page);
    await page.goto(`${server.resolvedUrls?.local[0]}blank`);
    const path = `/${relative(ROOT, fileURLToPath(module)).replaceAll('\\', '/')}`;
    const call = `module[${JSON.stringify(name)}](...${JSON.stringify(args)})`;
    return (await page.evaluate(`import(${JSON.stringify(path)}).then((module) => ${call})`)) as Result;
  } finally {
    await browser.close();
    await server.close();
  }
}
