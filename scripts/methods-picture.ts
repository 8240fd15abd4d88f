// Draws the picture in docs/methods.md: npm run build && npx tsx scripts/methods-picture.ts
import { fitScattered, type Surface } from '../src/index.js';
import { readPoints, toPng } from '../src/io/index.js';
import { launchChrome } from './chrome.js';

const METHODS = ['multilevel', 'polynomial', 'hybrid', 'rbf'] as const;
/** The part of the sample that is shown, and a hole that is cut in it, in metres. */
const VIEW = { left: 6000, bottom: 4000, side: 6000 };
const HOLE = { x: 9600, y: 6600, radius: 900 };
const PIXELS = 400;

const sample = await readPoints('sample/jacksboro.csv');
const isKept = (_: number, i: number): boolean =>
  Math.hypot(sample.x[i] - HOLE.x, sample.y[i] - HOLE.y) > HOLE.radius;
const points = { x: sample.x.filter(isKept), y: sample.y.filter(isKept), z: sample.z.filter(isKept) };

/** Every panel has the same light and colours. */
async function relief(surface: Surface): Promise<string> {
  const axis = (start: number) => ({ start, step: VIEW.side / PIXELS, count: PIXELS });
  const grid = { x: axis(VIEW.left), y: axis(VIEW.bottom) };
  const png = await toPng(
    { ...grid, z: surface.evaluateGrid(grid).value },
    { exaggeration: 1.5, range: [300, 1050] },
  );
  return `<image href="data:image/png;base64,${Buffer.from(png).toString('base64')}" width="${VIEW.side}"/>`;
}

const hole = `<circle cx="${HOLE.x - VIEW.left}" cy="${VIEW.bottom + VIEW.side - HOLE.y}" r="${HOLE.radius}"
  fill="none" stroke="white" stroke-width="25" stroke-dasharray="90"/>`;
let panels = '';
for (const method of METHODS) {
  const image = await relief(fitScattered(points, { method }).spline);
  panels += `<div><svg viewBox="0 0 ${VIEW.side} ${VIEW.side}">${image}${hole}</svg>${method}</div>`;
}

const browser = await launchChrome();
try {
  const page = await browser.newPage();
  await page.setViewport({ width: 900, height: 250, deviceScaleFactor: 1.5 });
  await page.setContent(`<body style="display: grid; grid: auto / repeat(4, 1fr); gap: 6px; margin: 6px;
    font: 15px sans-serif; text-align: center">${panels}`);
  await page.screenshot({ path: 'docs/images/methods.jpg', quality: 75 });
} finally {
  await browser.close();
}
