// Takes the picture at the head of the README: npm run build && npx tsx scripts/demo-picture.ts
import { launchChrome } from './chrome.js';
import { serveDemo, settled } from './serve-demo.js';

const demo = await serveDemo();
const browser = await launchChrome();
try {
  const page = await browser.newPage();
  await page.setViewport({ width: 1360, height: 820, deviceScaleFactor: 1.5 });
  await page.goto(demo.url);
  await settled(page);
  await page.select('#count', '10');
  await page.click('#generate');
  await settled(page);
  await page.screenshot({ path: 'docs/images/demo.jpg', quality: 80 });
} finally {
  await browser.close();
  await demo.close();
}
