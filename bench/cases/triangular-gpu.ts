// Extends and evaluates triangular splines in Chrome with the default limits, and compares them with the core.
// Usage: npm run bench -- triangular-gpu [points, by default 20 million]
import { inChrome } from '../../scripts/in-chrome.js';

const page = new URL('./triangular-gpu.page.ts', import.meta.url);
await inChrome(page, 'measure', [Number(process.argv[2] ?? 20e6)]);
