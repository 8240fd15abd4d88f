// The polynomial method in Chrome: the backends' agreement, a picture of a LiDAR survey, and a large fit.
// Times from a software adapter say nothing about a GPU.
// Usage: npm run bench -- local-backends DATA_FOLDER [agreement] [valley] [large]
import { mkdirSync, writeFileSync } from 'node:fs';
import { inChrome } from '../../scripts/in-chrome.js';

const SECTIONS: readonly string[] = ['agreement', 'valley', 'large'];

const [data, ...names] = process.argv.slice(2);
if (!data) throw new Error('give the folder that holds surveys/');

for (const name of names.length > 0 ? names : SECTIONS) {
  if (!SECTIONS.includes(name)) throw new Error(`choose from ${SECTIONS.join(', ')}`);
  const page = new URL('./local-backends.page.ts', import.meta.url);
  const picture = await inChrome<number[] | undefined>(page, name, [], { data });
  if (!picture) continue;
  mkdirSync('out', { recursive: true });
  writeFileSync(`out/${name}.png`, Uint8Array.from(picture));
  console.log(`wrote out/${name}.png`);
}
