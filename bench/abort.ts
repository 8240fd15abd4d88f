// How soon an abort takes effect: npx tsx bench/abort.ts [node | chrome | software] [filter]
import { inChrome } from '../scripts/in-chrome.js';
import { measure } from './abort.page.js';

const page = new URL('./abort.page.ts', import.meta.url);
const [only, filter = ''] = process.argv.slice(2);
const PLATFORMS: Record<string, [title: string, run: () => Promise<object>]> = {
  node: ['The CPU backend in Node', () => measure('cpu', filter)],
  chrome: ['The CPU backend in Chrome', () => inChrome(page, 'measure', ['cpu', filter])],
  software: ['The GPU backend on SwiftShader (software)', () => inChrome(page, 'measure', ['gpu', filter])],
};

for (const [name, [title, run]] of Object.entries(PLATFORMS)) {
  if (only && only !== name) continue;
  console.log(`${title}, in ms. The last three columns are the worst seen.`);
  console.table(await run());
}
