import { expect, it } from 'vitest';
import { numberIn, textOf, useDemo } from './visit.js';

const visit = useDemo();

it('the path on the curve page follows a dragged point, and opens', async () => {
  const page = await visit('curves.html', { width: 1280, height: 760 });
  const length = async () => numberIn(await textOf(page, '#path-length'));
  const handle = await page.waitForSelector('#path-plot circle[transform]');
  const before = await length();
  const { x, y } = await handle.clickablePoint();
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 30, y - 40);
  await page.mouse.up();

  const isOnPath = (path, [x, y]) => {
    const { left, top } = path.ownerSVGElement.getBoundingClientRect();
    return path.isPointInStroke(new DOMPoint(x - left, y - top));
  };
  expect(await page.$eval('#path-plot .spline', isOnPath, [x - 30, y - 40])).toBe(true);
  expect(await page.$eval('#path-plot .spline', isOnPath, [x, y])).toBe(false);
  const dragged = await length();
  expect(dragged).toBeGreaterThan(before);
  await page.click('#closed');
  expect(await length()).not.toBe(dragged);
});
