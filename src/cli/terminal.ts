import type { Progress } from '../core/steps.js';

/** The standard streams, as `process` has them. */
export interface Streams {
  readonly stdin: AsyncIterable<Uint8Array>;
  readonly stdout: NodeJS.WritableStream;
  readonly stderr: NodeJS.WritableStream & { readonly isTTY?: boolean };
}

const BAR_WIDTH: number = 30;
const CLEAR_LINE: string = '\r\x1b[K';

/** The flags that are not simply an option's name with hyphens. */
const FLAGS: Readonly<Record<string, string>> = { classes: 'class', noData: 'nodata', domain: 'bounds' };

/** Everything the command says: results on stdout, and progress, warnings and errors on stderr. */
export class Terminal {
  readonly #streams: Streams;
  #bar: string = '';

  constructor(streams: Streams) {
    this.#streams = streams;
  }

  /** An argument as an input of `openPoints`. */
  input(argument: string): string | AsyncIterable<Uint8Array> {
    return argument === '-' ? this.#streams.stdin : argument;
  }

  /** Draws the progress bar, if there is a person to see it. */
  readonly onProgress = ({ stage, fraction }: Progress): void => {
    if (!this.#streams.stderr.isTTY) return;
    const done = '█'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '░');
    const bar = `${done} ${String(Math.floor(100 * fraction)).padStart(3)}% ${stage}`;
    if (bar !== this.#bar) this.#streams.stderr.write(CLEAR_LINE + bar);
    this.#bar = bar;
  };

  /** Writes results, and waits until they are taken. */
  print(text: string): Promise<void> {
    this.#clearBar();
    return new Promise((resolve) => this.#streams.stdout.write(text, () => resolve()));
  }

  /** Writes one line on stderr. Control characters from a file must not reach the terminal. */
  complain(level: 'warning' | 'error', message: string): void {
    this.#clearBar();
    this.#streams.stderr.write(`${level}: ${withFlags(message.trim()).replace(/\p{Cc}+/gu, ' ')}\n`);
  }

  #clearBar(): void {
    if (this.#bar) this.#streams.stderr.write(CLEAR_LINE);
    this.#bar = '';
  }
}

/** The library's messages name options; a user of the command knows them as flags. */
function withFlags(message: string): string {
  const flag = (name: string): string =>
    `--${FLAGS[name] ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return message
    .replace('the option "placeholders" set to "keep"', '--nodata none')
    .replace('the option "dateline" set to "join"', '--crs EPSG:4326')
    .replace(
      /the option "(\w+)"(?: or "(\w+)")?/g,
      (_, name, other) => flag(name) + (other ? ` or ${flag(other)}` : ''),
    )
    .replace(
      /(?<=^|[,;] |\b(?:but|and|than|least|most|with) )((?:min|max|rbf|hybrid|skip)[A-Z][A-Za-z]+|noData|classes(?= app|\[))\b(?![.:/])/g,
      flag,
    );
}
