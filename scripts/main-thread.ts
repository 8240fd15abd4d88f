// Finds the longest task of a page's main thread in Chrome's trace.
import type { Page } from 'puppeteer-core';

/** An event of the trace. `dur` is by the clock and `tdur` the thread's CPU time, in microseconds. */
interface TraceEvent {
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly dur?: number;
  readonly tdur?: number;
  readonly args: { readonly name?: string };
}

/** In milliseconds. A task that is far longer by the clock than by CPU time was waiting for a core. */
export interface LongestTask {
  readonly tasks: number;
  readonly byClock: number;
  readonly byCpuTime: number;
}

export function startTrace(page: Page): Promise<void> {
  return page.tracing.start({ categories: ['-*', 'disabled-by-default-devtools.timeline', '__metadata'] });
}

export async function stopTrace(page: Page): Promise<LongestTask> {
  const events: TraceEvent[] = JSON.parse(new TextDecoder().decode(await page.tracing.stop())).traceEvents;
  const threadOf = ({ pid, tid }: TraceEvent): string => `${pid} ${tid}`;
  const mainThreads = new Set(events.filter(({ args }) => args?.name === 'CrRendererMain').map(threadOf));
  const tasks = events.filter((event) => event.name === 'RunTask' && mainThreads.has(threadOf(event)));
  if (tasks.length === 0) throw new Error('no task was traced');
  const longest = (key: 'dur' | 'tdur'): number =>
    Math.ceil(tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000);
  return { tasks: tasks.length, byClock: longest('dur'), byCpuTime: longest('tdur') };
}
