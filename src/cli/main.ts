#!/usr/bin/env node
import { runCommand } from './program.js';

/** What a shell reports for a process that a signal ended: 128 plus the signal's number. */
const SIGNAL_EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

// Exiting, unlike dying of the signal, runs the handlers that remove half-written files.
for (const [signal, code] of Object.entries(SIGNAL_EXIT_CODES)) process.on(signal, () => process.exit(code));

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (error.code === 'EPIPE') process.exit(0);
  process.stderr.write(`error: the output cannot be written: ${error.message}\n`);
  process.exit(1);
});

const exitCode: number = await runCommand(process.argv.slice(2), process);
// The package `webgpu` and an open pipe would both keep the process alive, so it exits once all is written.
process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
