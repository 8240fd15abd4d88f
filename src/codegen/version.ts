import { readFileSync } from 'node:fs';

export default function generate(): string {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  return `export const VERSION: string = '${version}';\n`;
}
