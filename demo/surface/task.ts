import type { JobOptions } from 'webgpu-splines';

/** Long work that the visitor can watch and cancel. */
export interface Task {
  readonly signal: AbortSignal;
  /** Announces the next step, and returns the options that tie a call of the library to it. */
  step(label: string): Required<JobOptions>;
}

/** Lets the page draw and take input. A timer would crawl in a hidden tab, so a message ends the wait. */
export async function giveWay(signal: AbortSignal | undefined): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(undefined);
  });
  port1.close();
  signal?.throwIfAborted();
}
