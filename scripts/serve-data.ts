import { createReadStream } from 'node:fs';
import { join, normalize } from 'node:path';
import type { Plugin } from 'vite';

/** Serves the files of a data folder under `/data-folder/`, as they are on disk. */
export function serveData(folder: string | undefined): Plugin {
  return {
    name: 'serve-data',
    configureServer(server): void {
      if (!folder) return;
      server.middlewares.use('/data-folder', (request, response) => {
        // Normalising a path that starts with a slash removes every `..` that would leave the folder.
        const path = normalize(`/${decodeURIComponent(request.url ?? '')}`);
        createReadStream(join(folder, path))
          .on('error', () => response.writeHead(404).end())
          .pipe(response);
      });
    },
  };
}
