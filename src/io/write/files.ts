// Writing to paths, in Node.
import type * as Fs from 'node:fs';
import type * as Path from 'node:path';
import { importInNode } from '../../cpu/protocol.js';
import { type Content, pour, unwritable } from './content.js';
import { type DraftFolder, draftsIn } from './drafts.js';

/** A file to write, and how to make its content. */
export interface Output {
  readonly path: string;
  readonly content: Content;
}

/** Where `path` leads, through any links. It need not exist. */
export async function realPath(path: string): Promise<string> {
  const fs = await importInNode<typeof Fs>('node:fs');
  const { resolve } = await importInNode<typeof Path>('node:path');
  return fs.promises.realpath(path).catch(() => resolve(path));
}

/** Refuses a path that cannot be written, before any long work. Gives the real path and its folder. */
export async function checkWritable(path: string): Promise<{ target: string; folder: string }> {
  const fs = await importInNode<typeof Fs>('node:fs');
  const { dirname } = await importInNode<typeof Path>('node:path');
  const target = await realPath(path);
  try {
    fs.accessSync(dirname(target), fs.constants.W_OK);
    if (/[\\/]$/.test(path) || fs.statSync(path, { throwIfNoEntry: false })?.isFile() === false)
      throw new Error('it is not a file');
  } catch (cause) {
    throw unwritable(path, cause);
  }
  return { target, folder: dirname(target) };
}

/** Writes each file beside its place, and moves them in only when all are whole. */
export async function writeFiles(outputs: readonly Output[]): Promise<void> {
  const fs = await importInNode<typeof Fs>('node:fs');
  const files: DraftFile[] = [];
  try {
    for (const { path, content } of outputs) {
      const { target, folder } = await checkWritable(path);
      const file = new DraftFile(fs, await draftsIn(folder), path, target);
      files.push(file);
      await pour(content, folder, (bytes) => file.append(bytes));
      await file.finish();
    }
    for (const file of files) file.moveIn();
  } finally {
    for (const file of files) await file.discard();
  }
}

/** A file on its way to `target`. Nothing is on disk until it has bytes. */
class DraftFile {
  readonly #fs: typeof Fs;
  readonly #drafts: DraftFolder;
  readonly #name: string;
  readonly #target: string;
  #path: string = '';
  #handle: Fs.promises.FileHandle | undefined;

  constructor(fs: typeof Fs, drafts: DraftFolder, name: string, target: string) {
    this.#fs = fs;
    this.#drafts = drafts;
    this.#name = name;
    this.#target = target;
  }

  append(bytes: Uint8Array): Promise<void> {
    return this.#use((handle) => handle.writeFile(bytes));
  }

  finish(): Promise<void> {
    return this.#use((handle) => handle.sync().then(() => handle.close()));
  }

  moveIn(): void {
    try {
      this.#fs.renameSync(this.#path, this.#target);
    } catch (cause) {
      throw unwritable(this.#name, cause);
    }
  }

  async discard(): Promise<void> {
    await this.#handle?.close().catch(() => {});
    this.#drafts.discard(this.#path);
  }

  async #use(action: (handle: Fs.promises.FileHandle) => Promise<void>): Promise<void> {
    try {
      await action(this.#handle ?? (await this.#open()));
    } catch (cause) {
      throw unwritable(this.#name, cause);
    }
  }

  async #open(): Promise<Fs.promises.FileHandle> {
    this.#path = this.#drafts.create();
    this.#handle = await this.#fs.promises.open(this.#path, 'r+');
    const earlier = this.#fs.statSync(this.#target, { throwIfNoEntry: false });
    // Some file systems have no permissions to keep.
    if (earlier) await this.#handle.chmod(earlier.mode).catch(() => {});
    return this.#handle;
  }
}
