// The longest task on the demo's main thread while 5 million points are read, fitted and drawn.
// Usage: npm run bench -- main-thread [filter]
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser } from 'puppeteer-core';
import { terrainChunks } from '../../demo/surface/data/terrain.js';
import { launchChrome } from '../../scripts/chrome.js';
import { startTrace, stopTrace } from '../../scripts/main-thread.js';
import { serveDemo, settled } from '../../scripts/serve-demo.js';
import { lasHeader, lasRecords } from '../../test/support/las.js';

interface Scenario {
  readonly file: string;
  readonly webgpu: boolean;
  readonly backend: 'cpu' | 'gpu';
}

const COUNT: number = 5_000_000;
const LIMIT_MILLISECONDS: number = 100;
const SCENARIOS: Record<string, Scenario> = {
  'CSV, CPU fit, WebGPU view': { file: 'points.csv', webgpu: true, backend: 'cpu' },
  'LAS, CPU fit, no WebGPU': { file: 'points.las', webgpu: false, backend: 'cpu' },
  'LAS, software GPU fit': { file: 'points.las', webgpu: true, backend: 'gpu' },
};

/** Rough ground, in centimetres. It takes millions of cells, where a smooth function would take a few thousand. */
async function writeFiles(folder: string): Promise<void> {
  appendFileSync(join(folder, 'points.las'), lasHeader(COUNT));
  for await (const { x, y, z } of terrainChunks(COUNT)) {
    const points = Array.from(x, (_, i) => ({ x: 100 * x[i], y: 100 * y[i], z: 100 * z[i] }));
    const lines = points.map((point) => `${Object.values(point).map(Math.round).join()}\n`);
    appendFileSync(join(folder, 'points.las'), lasRecords(points));
    appendFileSync(join(folder, 'points.csv'), lines.join(''));
  }
}

async function measure(
  browser: Browser,
  url: string,
  folder: string,
  scenario: Scenario,
): Promise<Record<string, number>> {
  const page = await browser.newPage();
  await page.setViewport({ width: 1360, height: 820 });
  if (!scenario.webgpu) await page.evaluateOnNewDocument('delete Navigator.prototype.gpu');
  await page.goto(url);
  await settled(page);
  await page.select('#backend', scenario.backend);
  await settled(page);

  await startTrace(page);
  await (await page.$('input#files'))?.uploadFile(join(folder, scenario.file));
  await settled(page);
  const { tasks, byClock, byCpuTime } = await stopTrace(page);
  const text = await page.$eval('main', (main) => main.textContent);
  if (!text.includes(COUNT.toLocaleString('en'))) throw new Error(`no fit was traced: ${text}`);
  await page.close();
  return { tasks, 'longest, ms': byClock, 'longest by CPU time, ms': byCpuTime };
}

const folder = mkdtempSync(join(tmpdir(), 'splines-'));
const demo = await serveDemo();
const browser = await launchChrome();
try {
  await writeFiles(folder);
  const table: Record<string, Record<string, number>> = {};
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    if (name.includes(process.argv[2] ?? ''))
      table[name] = await measure(browser, demo.url, folder, scenario);
  }
  console.table(table);
  const met = Object.values(table).every((row) => row['longest, ms'] <= LIMIT_MILLISECONDS);
  console.log(`The limit of ${LIMIT_MILLISECONDS} ms by the clock is ${met ? 'met' : 'MISSED'}.`);
  process.exitCode = met ? 0 : 1;
} finally {
  await browser.close();
  await demo.close();
  rmSync(folder, { recursive: true });
}
