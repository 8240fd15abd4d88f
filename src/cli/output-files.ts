import { randomUUID } from 'node:crypto';
import { accessSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { SplineError } from '../core/errors.js';
import { describeFailure } from '../io/node.js';

/** A file to write, and how to make its content. */
export interface Output {
  readonly path: string;
  readonly content: () => Promise<Uint8Array>;
}

const INTERRUPTIONS: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGINT', 'SIGTERM'];

/** Refuses, before any long work, outputs that cannot be written or would replace an input. */
export function checkOutputs(paths: readonly string[], inputs: readonly string[]): void {
  const read = new Set(inputs.map(realPath));
  for (const path of paths) {
    if (read.has(realPath(path))) throw unwritable(path, 'it is also an input');
    try {
      accessSync(dirname(realPath(path)), constants.W_OK);
      if (/[\\/]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isFile() === false)
        throw new Error('it is not a file');
    } catch (cause) {
      throw unwritable(path, cause);
    }
  }
}

/** Writes each file beside its place, and moves them in only when all are whole. */
export async function writeOutputs(outputs: readonly Output[]): Promise<void> {
  const targets = outputs.map(({ path }) => realPath(path));
  const drafts = targets.map((target) => join(dirname(target), `.${randomUUID()}.part`));
  const cleanUp = (): void => {
    for (const draft of drafts) rmSync(draft, { force: true });
    for (const signal of INTERRUPTIONS) process.off(signal, interrupt);
    process.off('exit', cleanUp);
  };
  // Dying of the signal tells a shell to stop its loop too, and does not wait for a read to end.
  const interrupt = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of INTERRUPTIONS) process.on(signal, interrupt);
  process.on('exit', cleanUp);
  try {
    for (const [i, { path, content }] of outputs.entries()) {
      await writeDurably(drafts[i], await content(), targets[i]).catch((cause) =>
        Promise.reject(unwritable(path, cause)),
      );
    }
    for (const [i, draft] of drafts.entries()) renameSync(draft, targets[i]);
  } finally {
    cleanUp();
  }
}

async function writeDurably(path: string, content: Uint8Array, replaced: string): Promise<void> {
  // Opening in this thread leaves no moment at which a signal could miss the file.
  writeFileSync(path, '', { flag: 'wx' });
  const file = await open(path, 'r+');
  try {
    const earlier = statSync(replaced, { throwIfNoEntry: false });
    // Some file systems have no permissions to keep.
    if (earlier) await file.chmod(earlier.mode).catch(() => {});
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Where a path leads, through any links. It need not exist. */
function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

function unwritable(path: string, cause: unknown): SplineError {
  const reason = describeFailure(cause, 'its folder does not exist');
  return new SplineError('unwritable-output', `${path} cannot be written: ${reason}`, { cause });
}
