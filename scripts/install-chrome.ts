// Installs a Chrome for the tests, unless there is one.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { Browser, install } from '@puppeteer/browsers';
import { PUPPETEER_REVISIONS } from 'puppeteer-core/internal/revisions.js';
import { CHROME_CACHE, findChrome } from './chrome.js';

/** The system's package brings the libraries that a downloaded Chrome lacks on a bare machine. */
function installWithApt(): void {
  console.log('Chrome was not found. Installing the package chromium with apt-get.');
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  execSync('apt-get update -q && apt-get install -qy --no-install-recommends chromium', {
    env,
    stdio: 'inherit',
  });
}

async function download(): Promise<void> {
  console.log(`Chrome was not found. Downloading Chrome for Testing into ${CHROME_CACHE}.`);
  await install({ browser: Browser.CHROME, buildId: PUPPETEER_REVISIONS.chrome, cacheDir: CHROME_CACHE });
}

try {
  if (!(await findChrome())) {
    // Ubuntu's package only points to a snap.
    const debian = existsSync('/etc/debian_version') && !existsSync('/etc/lsb-release');
    if (debian && process.getuid?.() === 0) installWithApt();
    else await download();
  }
} catch (error) {
  console.error(
    `${(error as Error).message}\nInstall Chrome or Chromium, and put it on the PATH or in CHROME_PATH.`,
  );
  process.exit(1);
}
