// Evaluates curves, a series, paths, surfaces and patches on the GPU, and compares every point with the core.
// Usage: npm run bench -- spline-types-gpu [points = 10000000] [part of a case's name]
import { inChrome } from '../../scripts/in-chrome.js';

const count: number = Number(process.argv[2] ?? 10_000_000);
const agreed = await inChrome<boolean>(new URL('./spline-types-gpu.page.ts', import.meta.url), 'compare', [
  count,
  process.argv[3] ?? '',
]);
if (!agreed) process.exitCode = 1;
