// Lets Vitest's browser mode drive Chrome through Puppeteer. All test files share one browser.
import { defineBrowserProvider } from '@vitest/browser';
import { launchChrome } from '../../scripts/chrome.js';

export function puppeteer() {
  let launched: ReturnType<typeof launchChrome> | undefined;
  return defineBrowserProvider({
    name: 'puppeteer',
    providerFactory: () => ({
      name: 'puppeteer',
      supportsParallelism: false,
      getCommandsContext: () => ({}),
      async openPage(_session, url) {
        launched ??= launchChrome();
        const page = await (await launched).newPage();
        await page.goto(url, { timeout: 0 });
      },
      async close() {
        const browser = await launched?.catch(() => undefined);
        launched = undefined;
        await browser?.close();
      },
    }),
  });
}
