import { access, constants } from 'node:fs/promises';
import { sep } from 'node:path';
import { unwritable } from '../io/write/content.js';
import { checkWritable, realPath } from '../io/write/files.js';

/** Refuses, before any long work, outputs that cannot be written or would replace an input. */
export async function checkOutputs(
  paths: readonly string[],
  inputs: readonly string[],
  scratch?: string,
): Promise<void> {
  const read = new Set(await Promise.all(inputs.map(realPath)));
  for (const path of paths) {
    if (read.has(await realPath(path))) throw unwritable(path, 'it is also an input');
    await checkWritable(path);
  }
  if (scratch === undefined) return;
  // The separator refuses a file.
  await access(scratch + sep, constants.W_OK).catch((cause) =>
    Promise.reject(unwritable(`--scratch ${scratch}`, cause)),
  );
}
