// The controls that choose the points: files, their class or columns, the generator and the sample.
import type { ReadOptions } from 'webgpu-splines/io';
import { element } from '../../shared/dom.js';
import { droppedFiles, isLidar, pointFilesAmong } from '../data/folders.js';
import { AbsentClass, fileLoader, type Loader, sampleLoader, terrainLoader } from '../data/loaders.js';

const GROUND: string = '2';

/** Calls `load` whenever the visitor asks for other points. */
export function watchData(load: (loader: Loader) => void): void {
  const classes = element('classes', HTMLSelectElement);
  const columns = element('columns', HTMLInputElement);
  let files: readonly File[] = [];

  function choose(chosen: readonly File[]): void {
    files = chosen;
    const lidar = files.length > 0 && files.every(isLidar);
    const text = files.length > 0 && !lidar;
    classes.disabled = !lidar;
    classes.value = columns.value = '';
    element('classes-row').hidden = text;
    element('columns-row').hidden = !text;
  }

  function read(): void {
    load(fileLoader(files, readOptions(classes.value, columns.value)));
  }

  function open(chosen: readonly File[]): void {
    if (chosen.length === 0) return;
    choose(chosen);
    if (classes.disabled) read();
    else readGroundOrAll();
  }

  /** LiDAR starts on its ground, unless none has been classified. */
  function readGroundOrAll(): void {
    classes.value = GROUND;
    const [ground, all] = [GROUND, ''].map((choice) => fileLoader(files, readOptions(choice, '')));
    load((task) =>
      ground(task).catch((error) => {
        if (!(error instanceof AbsentClass)) throw error;
        classes.value = '';
        return all(task);
      }),
    );
  }

  function leaveFiles(loader: Loader): void {
    choose([]);
    load(loader);
  }

  function refuse(error: unknown): void {
    load(() => Promise.reject(error));
  }

  for (const id of ['files', 'folder']) {
    const picker = element(id, HTMLInputElement);
    picker.addEventListener('change', () => {
      const picked = [...(picker.files ?? [])];
      // Or choosing the same file again would not be a change.
      picker.value = '';
      try {
        open(picker.webkitdirectory ? pointFilesAmong(picked) : picked);
      } catch (error) {
        refuse(error);
      }
    });
  }
  watchDrops((dropped) => dropped.then(open, refuse));
  classes.addEventListener('change', read);
  columns.addEventListener('change', read);
  element('panel').addEventListener('submit', (event) => event.preventDefault());
  element('sample').addEventListener('click', () => leaveFiles(sampleLoader()));
  element('generate').addEventListener('click', () => {
    leaveFiles(terrainLoader(1e6 * Number(element('count', HTMLSelectElement).value)));
  });
}

function readOptions(classes: string, columns: string): ReadOptions {
  if (classes) return { classes: classes.split(',').map(Number) };
  if (!columns.trim()) return {};
  const names = columns.split(',').map((name) => name.trim());
  return { columns: names.map((name) => (/^\d+$/.test(name) ? Number(name) : name)) };
}

/** Takes files and folders dropped anywhere on the page. */
function watchDrops(open: (files: Promise<File[]>) => void): void {
  const highlight = (on: boolean): boolean => document.body.classList.toggle('dragging', on);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener('dragleave', (event) =>
    highlight(event.relatedTarget !== null && document.body.matches('.dragging')),
  );
  addEventListener('drop', (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open(droppedFiles(event.dataTransfer));
  });
}
