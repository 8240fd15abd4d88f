import { expect, it } from 'vitest';
import { textOf, useDemo } from './visit.js';

const visit = useDemo();

it('the three.js example says so when there is no WebGL, and throws nothing', async () => {
  const before = () => {
    HTMLCanvasElement.prototype.getContext = () => null;
  };
  const page = await visit('three.html', { webgpu: false, before });
  await page.waitForSelector('[role="alert"]');
  expect(await textOf(page, '[role="alert"]')).toContain('no WebGL');
});
