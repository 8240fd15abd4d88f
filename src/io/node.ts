/** Whether this is Node, or a runtime with its modules. */
export function inNode(): boolean {
  return typeof process === 'object' && typeof process.versions?.node === 'string';
}

/** Node's file system, imported in a way that bundlers for browsers leave alone. */
export function fileSystem(): Promise<typeof import('node:fs')> {
  const name = 'node:fs';
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}
