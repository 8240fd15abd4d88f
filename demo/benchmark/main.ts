// The benchmark page: starts the worker, and shows its results as they come.
import { create, element } from '../shared/dom.js';
import { passed, type Result } from './measure.js';
import { cellsOf, headings, METHOD, toMarkdown } from './table.js';
import type { Message } from './worker.js';

interface Run {
  readonly worker: Worker;
  readonly results: Result[];
  software: boolean;
}

const markdown: HTMLTextAreaElement = element('markdown', HTMLTextAreaElement);
let running: Run | undefined;

function start(): void {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const run: Run = { worker, results: [], software: false };
  worker.addEventListener('message', ({ data }: MessageEvent<Message>) => receive(run, data));
  worker.addEventListener('error', ({ message }) => stop(`The benchmark could not run: ${message}`));
  worker.postMessage(Number(element('size', HTMLSelectElement).value));
  running = run;
  element('rows').replaceChildren();
  element('paste').hidden = true;
  element('run').textContent = 'Stop';
  element('status').textContent = 'Starting…';
}

function stop(status: string): void {
  running?.worker.terminate();
  running = undefined;
  element('run').textContent = 'Run the benchmark';
  element('status').textContent = status;
}

function receive(run: Run, message: Message): void {
  switch (message.kind) {
    case 'machine': {
      run.software = message.software;
      const caveat = run.software
        ? ' It emulates a GPU on the CPU, so its times say nothing about a GPU.'
        : '';
      element('machine').textContent =
        `${navigator.hardwareConcurrency} logical CPU cores. ${message.adapter}.${caveat}`;
      showHeadings(run.software);
      break;
    }
    case 'running':
      element('status').textContent = `${message.name}…`;
      break;
    case 'result':
      run.results.push(message.result);
      showRow(message.result, run.software);
      break;
    case 'done':
      markdown.value = toMarkdown(element('machine').textContent, run.software, run.results);
      element('paste').hidden = false;
      stop(`Done: ${run.results.filter(passed).length} of ${run.results.length} checks passed.`);
      break;
    case 'failed':
      stop(`The benchmark failed: ${message.reason}`);
  }
}

function showHeadings(software: boolean): void {
  element('results').hidden = false;
  element('headings').replaceChildren(...headings(software).map((title) => create('th', title)));
}

function showRow(result: Result, software: boolean): void {
  const cells = cellsOf(result).map((cell) => create('td', cell));
  for (const [column, title] of headings(software).entries()) cells[column].dataset.heading = title;
  const row = create('tr', ...cells);
  row.classList.toggle('failed', !passed(result));
  element('rows').append(row);
}

async function copy(): Promise<void> {
  markdown.select();
  try {
    await navigator.clipboard.writeText(markdown.value);
    element('status').textContent = 'Copied.';
  } catch {
    element('status').textContent =
      'The browser kept the clipboard closed. The text is selected, to copy by hand.';
  }
}

element('method').textContent = METHOD;
element('run').addEventListener('click', () => (running ? stop('Stopped.') : start()));
element('copy').addEventListener('click', copy);
