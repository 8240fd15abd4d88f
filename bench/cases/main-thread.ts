// The longest task on the demo's main thread while 5 million points are read, fitted and drawn.
// Usage: npm run bench -- main-thread [filter]
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'puppeteer-core';
import { terrainChunks } from '../../demo/surface/data/terrain.js';
import { launchChrome } from '../../scripts/chrome.js';
import { serveDemo, settled } from '../../scripts/serve-demo.js';
import { lasHeader, lasRecords } from '../../test/support/las.js';

interface Scenario {
  readonly file: string;
  readonly webgpu: boolean;
  readonly backend: 'cpu' | 'gpu';
}

/** An event of Chrome's trace. `dur` is by the clock and `tdur` the thread's CPU time, in microseconds. */
interface TraceEvent {
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly dur?: number;
  readonly tdur?: number;
  readonly args: { readonly name?: string };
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
  const job = { signal: new AbortController().signal, onProgress(): void {} };
  for await (const { x, y, z } of terrainChunks(COUNT, job)) {
    const points = Array.from(x, (_, i) => ({ x: 100 * x[i], y: 100 * y[i], z: 100 * z[i] }));
    const lines = points.map((point) => `${Object.values(point).map(Math.round).join()}\n`);
    appendFileSync(join(folder, 'points.las'), lasRecords(points));
    appendFileSync(join(folder, 'points.csv'), lines.join(''));
  }
}

/** Every task that a page's main thread runs during `work`. */
async function traceTasks(page: Page, work: () => Promise<void>): Promise<TraceEvent[]> {
  await page.tracing.start({ categories: ['-*', 'disabled-by-default-devtools.timeline', '__metadata'] });
  await work();
  const events: TraceEvent[] = JSON.parse(new TextDecoder().decode(await page.tracing.stop())).traceEvents;
  const threadOf = ({ pid, tid }: TraceEvent): string => `${pid} ${tid}`;
  const mainThreads = new Set(events.filter(({ args }) => args?.name === 'CrRendererMain').map(threadOf));
  return events.filter((event) => event.name === 'RunTask' && mainThreads.has(threadOf(event)));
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

  const tasks = await traceTasks(page, async () => {
    await (await page.$('input#files'))?.uploadFile(join(folder, scenario.file));
    await settled(page);
  });
  const text = await page.$eval('main', (main) => main.textContent);
  if (!text.includes(COUNT.toLocaleString('en')) || tasks.length === 0)
    throw new Error(`no fit was traced: ${text}`);
  await page.close();

  const longest = (key: 'dur' | 'tdur'): number =>
    Math.ceil(tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000);
  return { tasks: tasks.length, 'longest, ms': longest('dur'), 'longest by CPU time, ms': longest('tdur') };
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
