// Files that are being written in Node. They have hidden names until they are whole, and do not outlive a failure.
import type * as Fs from 'node:fs';
import type * as Os from 'node:os';
import type * as Path from 'node:path';
import { crc32 } from '../../core/serial/crc32.js';
import { importInNode } from '../../cpu/protocol.js';
import { utf8 } from '../bytes.js';

/** A draft is named after its writer, so that a later run can tell whether that is dead. */
const DRAFT_NAME: RegExp = /^\.splines-(\w+)-(\d+)-\w+\.part$/;
/** The writer of a draft from another machine cannot be asked, so it is given this long between writes. */
const ABANDONED_MILLISECONDS: number = 24 * 3600 * 1000;
const INTERRUPTIONS: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGINT', 'SIGTERM'];

/** The drafts of one folder. */
export interface DraftFolder {
  /** Makes an empty draft, and gives its path. It is removed if the process exits or is interrupted. */
  create(): string;
  /** Removes a draft, unless it has been renamed. */
  discard(draft: string): void;
}

/** Clears the drafts that killed processes left in `folder`, and gives the means to make more. */
export async function draftsIn(folder: string): Promise<DraftFolder> {
  const fs = await importInNode<typeof Fs>('node:fs');
  const { join } = await importInNode<typeof Path>('node:path');
  const { hostname } = await importInNode<typeof Os>('node:os');
  const machine = crc32(utf8(hostname())).toString(36);
  // What cannot be listed or removed is no reason not to write.
  for (const name of await fs.promises.readdir(folder).catch(() => [])) {
    const [, writtenOn, writer] = DRAFT_NAME.exec(name) ?? [];
    if (!writer) continue;
    const path = join(folder, name);
    const { mtimeMs } = await fs.promises.stat(path).catch(() => ({ mtimeMs: 0 }));
    const dead = writtenOn === machine && !isRunning(Number(writer));
    if (dead || Date.now() - mtimeMs > ABANDONED_MILLISECONDS) await fs.promises.unlink(path).catch(() => {});
  }
  return {
    create(): string {
      const path = join(
        folder,
        `.splines-${machine}-${process.pid}-${Math.random().toString(36).slice(2)}.part`,
      );
      // Creating it in this thread leaves no moment at which a signal could miss it.
      fs.writeFileSync(path, '', { flag: 'wx' });
      if (removals.size === 0) listen('on');
      removals.set(path, () => fs.rmSync(path, { force: true }));
      return path;
    },
    discard,
  };
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** How to remove each of this process's drafts. */
const removals: Map<string, () => void> = new Map();

function discard(draft: string): void {
  removals.get(draft)?.();
  if (removals.delete(draft) && removals.size === 0) listen('off');
}

function discardAll(): void {
  for (const draft of removals.keys()) discard(draft);
}

function interrupt(signal: NodeJS.Signals): void {
  // A program with its own handler may mean to go on.
  if (process.listenerCount(signal) > 1) return;
  discardAll();
  // Dying of the signal tells a shell to stop its loop too, and does not wait for a read to end.
  process.kill(process.pid, signal);
}

function listen(change: 'on' | 'off'): void {
  for (const signal of INTERRUPTIONS) process[change](signal, interrupt);
  process[change]('exit', discardAll);
}
