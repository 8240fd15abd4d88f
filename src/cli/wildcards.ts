import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/**
 * The files that `*` and `?` in the last part of a path match, since the shells of Windows leave that to the
 * program. Anything else is kept as it is.
 */
export function expandWildcards(path: string): string[] {
  const [folder, name] = [dirname(path), basename(path)];
  if (!/[*?]/.test(name) || existsSync(path) || !existsSync(folder)) return [path];
  const escaped = name.replace(/[$()+.[\\\]^{|}]/g, '\\$&');
  const expression = escaped.replaceAll('?', '.').replace(/\*+/g, '.*');
  const pattern = new RegExp(`^(?!\\.)${expression}$`, process.platform === 'win32' ? 'i' : '');
  const matches = readdirSync(folder).filter((entry) => pattern.test(entry));
  return matches.length > 0 ? matches.sort().map((entry) => join(folder, entry)) : [path];
}
