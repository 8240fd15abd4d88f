// Builds and serves the demo as it would be published, for tests, benchmarks and screenshots.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from 'puppeteer-core';
import { build, type InlineConfig, preview } from 'vite';

export interface ServedDemo {
  readonly url: string;
  close(): Promise<void>;
}

/** The package must have been built. */
export async function serveDemo(): Promise<ServedDemo> {
  const outDir = mkdtempSync(join(tmpdir(), 'splines-demo-'));
  const config: InlineConfig = {
    root: fileURLToPath(new URL('../demo', import.meta.url)),
    logLevel: 'error',
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0 },
  };
  await build(config);
  const server = await preview(config);
  return {
    url: server.resolvedUrls?.local[0] ?? '',
    async close(): Promise<void> {
      await server.close();
      rmSync(outDir, { recursive: true });
    },
  };
}

/** Waits until the surface page has neither work nor a frame in hand. */
export async function settled(page: Page): Promise<void> {
  const quiet = 'body:has(#notice[data-state]:not([data-state="working"])):not(:has([aria-busy="true"]))';
  await page.waitForFunction(`document.querySelector('${quiet}')`, { polling: 100, timeout: 0 });
}
