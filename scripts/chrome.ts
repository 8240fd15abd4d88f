// Finds and starts the Chrome that tests and benchmarks run in.
import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { getInstalledBrowsers, Browser as Product } from '@puppeteer/browsers';
import { type Browser, launch } from 'puppeteer-core';

/** Where scripts/install-chrome.ts puts a downloaded Chrome. */
export const CHROME_CACHE: string = join(homedir(), '.cache', 'webgpu-splines');

const NAMES: string[] = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const USUAL_PLACES: string[] = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** SwiftShader runs real WGSL on the CPU. Without the Vulkan flags, drawing to a canvas loses the device. */
const SOFTWARE_GPU: string[] = [
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];
const OFFLINE: string[] = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
];

/** The executable in `CHROME_PATH`, on the PATH, in its usual place or downloaded earlier. */
export async function findChrome(): Promise<string | undefined> {
  const { CHROME_PATH, PATH = '' } = process.env;
  if (CHROME_PATH) {
    if (!existsSync(CHROME_PATH)) throw new Error(`CHROME_PATH is ${CHROME_PATH}, which does not exist`);
    return CHROME_PATH;
  }
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const downloaded = (await getInstalledBrowsers({ cacheDir: CHROME_CACHE }))
    .filter(({ browser }) => browser === Product.CHROME)
    .map(({ executablePath }) => executablePath);
  return [...onPath, ...USUAL_PLACES, ...downloaded].find(existsSync);
}

/** Starts headless Chrome with WebGPU on SwiftShader. */
export async function launchChrome(extraFlags: string[] = []): Promise<Browser> {
  const executablePath = await findChrome();
  if (!executablePath)
    throw new Error('Chrome was not found: set CHROME_PATH, or run `npm run setup:chrome`');
  // Chrome refuses to start as root with its sandbox on.
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return launch({
    executablePath,
    args: ['--enable-unsafe-webgpu', ...SOFTWARE_GPU, ...OFFLINE, ...sandbox, ...extraFlags],
    protocolTimeout: 30 * 60_000,
  });
}

/** The environment that points the package `webgpu` at Chrome's SwiftShader and Vulkan loader, if found. */
export async function softwareVulkan(): Promise<Record<string, string>> {
  const chrome = await findChrome();
  const folders = [
    ...(chrome ? [dirname(realpathSync(chrome))] : []),
    '/usr/lib/chromium',
    '/opt/google/chrome',
  ];
  const driver = folders.map((folder) => join(folder, 'vk_swiftshader_icd.json')).find(existsSync);
  return driver ? { VK_ICD_FILENAMES: driver, LD_LIBRARY_PATH: dirname(driver) } : {};
}
