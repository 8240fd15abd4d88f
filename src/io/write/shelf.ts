import type * as Fs from 'node:fs';
import type * as Os from 'node:os';
import { importInNode } from '../../cpu/protocol.js';
import type { Bytes } from '../bytes.js';
import { inNode } from '../node.js';
import { unwritable } from './content.js';
import { draftsIn } from './drafts.js';

/** Bytes that have been put aside. */
export interface Shelved {
  readonly length: number;
  read(): Promise<Uint8Array>;
}

const BYTES_IN_MEMORY: number = 2 ** 24;

/**
 * Keeps pieces of a file until their place in it is known. The first stay in memory. In Node the rest go to a
 * file without a name, which nothing can leave behind; in a browser to blobs, which it moves to disk.
 */
export class Shelf {
  /** The bytes that are not in memory. */
  spilled: number = 0;
  #held: number = 0;
  #folder: string | undefined;
  #file: Promise<Fs.promises.FileHandle> | undefined;

  constructor(folder: string | undefined) {
    this.#folder = folder;
  }

  async put(bytes: Uint8Array): Promise<Shelved> {
    const { length } = bytes;
    if (this.#held + length <= BYTES_IN_MEMORY) {
      this.#held += length;
      return { length, read: async () => bytes };
    }
    const at = this.spilled;
    this.spilled += length;
    const read = inNode() ? await this.#inFile(bytes, at).catch(this.#refuse) : blobReader(bytes);
    return this.#guarded(length, read);
  }

  async close(): Promise<void> {
    await this.#file?.then((file) => file.close()).catch(() => {});
  }

  readonly #refuse = (cause: unknown): never => {
    throw unwritable(`scratch data in ${this.#folder ?? "the browser's storage"}`, cause);
  };

  #guarded(length: number, read: Shelved['read']): Shelved {
    return { length, read: () => read().catch(this.#refuse) };
  }

  async #inFile(bytes: Uint8Array, at: number): Promise<Shelved['read']> {
    this.#file ??= this.#open();
    const file = await this.#file;
    // A disk that is filling up takes a part, and refuses only the next write.
    for (let done = 0; done < bytes.length; ) {
      done += (await file.write(bytes, done, bytes.length - done, at + done)).bytesWritten;
    }
    return rangeReader(file, at, bytes.length);
  }

  async #open(): Promise<Fs.promises.FileHandle> {
    const fs = await importInNode<typeof Fs>('node:fs');
    this.#folder ??= (await importInNode<typeof Os>('node:os')).tmpdir();
    const drafts = await draftsIn(this.#folder);
    const draft = drafts.create();
    return fs.promises.open(draft, 'r+').finally(() => drafts.discard(draft));
  }
}

// The readers are made apart from `put`, whose closures would keep the bytes in memory.

function rangeReader(file: Fs.promises.FileHandle, at: number, length: number): Shelved['read'] {
  return async () => (await file.read(new Uint8Array(length), 0, length, at)).buffer;
}

function blobReader(bytes: Uint8Array): Shelved['read'] {
  const blob = new Blob([bytes as Bytes]);
  return async () => new Uint8Array(await blob.arrayBuffer());
}
