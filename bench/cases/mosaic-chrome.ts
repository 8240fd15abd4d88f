// Fits a mosaic of `valley` on the workers of a Chrome tab, and gives the error, the time, the disk and the memory.
// Usage: npm run bench -- mosaic-chrome DATA_FOLDER [K = 27]
import { execFileSync } from 'node:child_process';
import { inChrome } from '../../scripts/in-chrome.js';

const [data, side = '27'] = process.argv.slice(2);
if (!data) throw new Error('give the folder that holds surveys/');

let peak = 0;
const watch = setInterval(() => {
  const processes = execFileSync('ps', ['-eo', 'rss,args'], { encoding: 'utf8' }).split('\n');
  for (const line of processes)
    if (line.includes('--type=renderer')) peak = Math.max(peak, Number.parseInt(line, 10));
}, 500);
try {
  await inChrome(new URL('./mosaic-chrome.page.ts', import.meta.url), 'fit', [Number(side)], { data });
} finally {
  clearInterval(watch);
}
console.log(`The largest tab peaked at ${(peak / 1024).toFixed(0)} MiB`);
