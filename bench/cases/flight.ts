// A flight in Chrome over the terrain of a K × K mosaic of a survey, from the whole of it to 20 m above the ground:
// its memory, its longest main-thread task, its cracks, and its error on the screen.
// Usage: npm run bench -- flight DATA_FOLDER [K] [SURVEY]
import type { Page } from 'puppeteer-core';
import { inChrome } from '../../scripts/in-chrome.js';
import { startTrace, stopTrace } from '../../scripts/main-thread.js';
import type { Leg } from './flight.page.js';

const [data, copies = '16', survey = 'valley'] = process.argv.slice(2);
if (!data) throw new Error('give the folder that holds surveys/');

const OPTIONS = { pixelError: 1, memory: 2 ** 27 };
const LONGEST_TASK: number = 50;

async function prepare(page: Page): Promise<void> {
  await page.exposeFunction('startTrace', () => startTrace(page));
  await page.exposeFunction('stopTrace', () => stopTrace(page));
}

const module = new URL('./flight.page.ts', import.meta.url);
const legs = await inChrome<Leg[]>(module, 'fly', [survey, Number(copies), OPTIONS], { data, prepare });
console.table(legs);
const checks = {
  [`within ${OPTIONS.memory / 2 ** 20} MiB`]: legs.every((leg) => leg.mostMiB * 2 ** 20 <= OPTIONS.memory),
  [`no task over ${LONGEST_TASK} ms by the clock`]: legs.every((leg) => leg.taskByClock <= LONGEST_TASK),
  'no background through cracks': legs.every((leg) => leg.background === 0),
  [`settled within ${OPTIONS.pixelError} pixel`]: legs.every((leg) => leg.error <= OPTIONS.pixelError),
};
for (const [name, isMet] of Object.entries(checks)) console.log(`${isMet ? 'met' : 'MISSED'}: ${name}`);
process.exitCode = Object.values(checks).every(Boolean) ? 0 : 1;
