import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromArrayBuffer } from 'geotiff';
import { expect, it } from 'vitest';
import { settled } from '../../scripts/serve-demo.js';
import { scratchFolder } from '../support/files.js';
import { seededRandom } from '../support/random.js';
import { isBlue, isWarm, pixelsOf, shareOf } from './pixels.js';
import { download, figuresOf, numberIn, textOf, useDemo } from './visit.js';

const visit = useDemo();

/** An island at 60° north, where a degree of longitude is half as long as one of latitude. */
const island = (x, y) => 900 - 6000 * ((x - 11) ** 2 / 4 + (y - 60) ** 2);

function islandCsv(seed) {
  const random = seededRandom(seed);
  const places = Array.from({ length: 600 }, () => [10 + 2 * random(), 59.5 + random()]);
  return places.map(([x, y]) => `${x},${y},${island(x, y)}`).join('\n');
}

async function readingAt(page, across, down) {
  const { x, y, width, height } = await (await page.$('#view')).boundingBox();
  await page.mouse.move(x + width / 2 + across, y + height / 2 + down);
  return (await textOf(page, '#cursor')).match(/−?[\d,.]+/g).map(numberIn);
}

it.each([true, false])(
  'a plan of degrees is north up and to scale, with a sea; WebGPU is %s',
  async (webgpu) => {
    const page = await visit('', { webgpu, files: { 'island.csv': islandCsv(1) } });
    expect(await textOf(page, '#subtitle')).toContain('Longitude and latitude');
    expect(numberIn((await textOf(page, '#exaggeration-value')).slice(2))).toBeGreaterThan(1);
    if (webgpu) await page.click('#plan-toggle');
    await settled(page);
    const picture = await pixelsOf(page, '#view');
    expect(Math.min(shareOf(picture, isBlue), shareOf(picture, isWarm))).toBeGreaterThan(0.03);
    expect(await page.$eval('#north', ({ style }) => Number.parseFloat(style.rotate))).toBe(0);

    const metresPerPixel = await page.$eval(
      '#scale',
      (bar) => (1000 * Number.parseFloat(bar.textContent)) / bar.offsetWidth,
    );
    const [from, to] = [await readingAt(page, -40, 40), await readingAt(page, 40, -40)];
    expect(((to[0] - from[0]) * 55_600) / 80 / metresPerPixel).toBeCloseTo(1, 1);
    expect(((to[1] - from[1]) * 111_200) / 80 / metresPerPixel).toBeCloseTo(1, 1);

    // What is under the pointer stays there.
    const bar = await textOf(page, '#scale');
    await page.mouse.wheel({ deltaY: -400 });
    await expect.poll(() => textOf(page, '#scale'), { timeout: 60_000 }).not.toBe(bar);
    await settled(page);
    await readingAt(page, 0, 0);
    const after = await readingAt(page, 40, -40);
    expect(Math.hypot(after[0] - to[0], after[1] - to[1])).toBeLessThan(0.02);
  },
);

it('reads a folder, clips to a polygon, and exports at the sizes that are typed', async () => {
  const page = await visit('', { webgpu: false, files: { 'first.csv': islandCsv(3) } });
  const folder = scratchFolder();
  const files = { 'a.csv': islandCsv(1), 'b.csv': islandCsv(2), 'notes.txt': 'Not points.' };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  await (await page.$('#folder')).uploadFile(folder);
  await page.waitForFunction(() => document.querySelector('#title').textContent === 'a.csv and 1 more');
  await settled(page);
  expect((await figuresOf(page)).Points).toBe('1,200');

  const polygon = join(folder, 'east.geojson');
  // biome-ignore format: one ring
  writeFileSync(polygon, JSON.stringify({ type: 'Polygon', coordinates: [[[11, 59], [13, 59], [13, 61], [11, 61], [11, 59]]] }));
  await (await page.$('#outline-file')).uploadFile(polygon);
  await settled(page);
  await page.type('#pixel', '0.05');
  await page.type('#interval', '700');
  await settled(page);
  expect(await textOf(page, '#legend')).toContain('contours every 700');

  const image = await (
    await fromArrayBuffer((await download(page, '#export-tif', 'a.tif')).buffer)
  ).getImage();
  expect([image.getWidth(), image.getHeight(), image.getResolution()[0]]).toEqual([40, 20, 0.05]);
  const [heights] = await image.readRasters();
  expect(heights.filter(Number.isNaN)).toHaveLength(20 * 20);

  const { features } = JSON.parse(
    new TextDecoder().decode(await download(page, '#export-geojson', 'a.geojson')),
  );
  const shore = features
    .filter(({ properties }) => properties.level === 0)
    .flatMap(({ geometry }) => geometry.coordinates);
  expect(shore.length).toBeGreaterThan(10);
  expect(shore.filter(([x, y]) => x < 11 - 1e-9 || Math.abs(island(x, y)) > 20)).toEqual([]);
});

it('passes on outliers and limits', async () => {
  const page = await visit('', { webgpu: false, files: { 'spike.csv': `${islandCsv(1)}\n11.3,60.1,90000` } });
  await page.select('#outliers', 'reject');
  await page.type('#highest', '500\n');
  await settled(page);
  expect(await textOf(page, '#call')).toContain("outliers: 'reject', limits: [-Infinity, 500]");
  expect((await readingAt(page, 0, 0))[2]).toBeCloseTo(500, 0);
});
