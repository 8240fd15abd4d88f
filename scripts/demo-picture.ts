// Takes the picture at the head of the README: npm run build && npx tsx scripts/demo-picture.ts
import { launchChrome } from './chrome.js';
import { serveDemo, settled } from './serve-demo.js';

const demo = await serveDemo();
const browser = await launchChrome();
try {
  const page = await browser.newPage();
  await page.setViewport({ width: 1916, height: 1000 });
  await page.goto(demo.url);
  await settled(page);
  await page.select('#count', '10');
  await page.click('#generate');
  await settled(page);
  await page.mouse.move(988, 456);
  await page.mouse.wheel({ deltaY: -330 });
  await page.focus('#view');
  await page.keyboard.press('ArrowUp');
  await page.$eval('canvas', (canvas) => canvas.blur());
  await settled(page);
  await (await page.$('#stage'))?.screenshot({ path: 'docs/images/demo.jpg', quality: 85 });
} finally {
  await browser.close();
  await demo.close();
}
