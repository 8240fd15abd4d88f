import { defineConfig } from 'vitest/config';
import { serveData } from './scripts/serve-data.js';
import { puppeteer } from './test/support/puppeteer-provider.js';

// With a data folder, the tests in test/data run; without one, all the others.
const data: string | undefined = process.env.SPLINES_DATA;
const folder: string = data ? 'test/data' : 'test';
const exclude: string[] = data ? [] : ['test/data/**', 'test/install/**'];
// Generous, since a timeout is there to end a hang and not to measure speed.
const timeouts = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'node',
          include: [`${folder}/**/*.test.ts`],
          exclude: [...exclude, '**/*.gpu.test.ts'],
          ...timeouts,
        },
      },
      {
        plugins: [serveData(data)],
        cacheDir: 'out/vite',
        // A dependency that is discovered late reloads the page in the middle of a test.
        optimizeDeps: { noDiscovery: true, include: ['fast-check'] },
        test: {
          name: 'gpu',
          include: [`${folder}/**/*.gpu.test.ts`],
          exclude,
          ...timeouts,
          browser: {
            enabled: true,
            headless: true,
            provider: puppeteer(),
            instances: [{ browser: 'chrome' }],
            screenshotFailures: false,
            connectTimeout: 180_000,
          },
        },
      },
    ],
  },
});
