// The files in what a visitor drops or picks, folders included.

const LIDAR: RegExp = /\.la[sz](\.gz)?$/i;
const TEXT: RegExp = /\.(csv|tsv|xyz|asc)(\.gz)?$/i;

export function isLidar({ name }: File): boolean {
  return LIDAR.test(name);
}

/** A survey's folder also holds indexes and notes. Its points are its LiDAR files, or else its tables. */
export function pointFilesAmong(all: readonly File[]): File[] {
  const files = all.filter(({ name }) => !name.startsWith('.')).sort((a, b) => a.name.localeCompare(b.name));
  const chosen = files.some(isLidar) ? files.filter(isLidar) : files.filter(({ name }) => TEXT.test(name));
  if (chosen.length === 0) throw new Error('the folder has no LAS, LAZ, CSV, TSV, XYZ or ASC file');
  return chosen;
}

/** Call it during the event, after which a browser forgets what was dropped. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<File[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return [...files];
  return pointFilesAmong((await Promise.all(entries.map(filesIn))).flat());
}

async function filesIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return [await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: File[] = [];
  // A folder is listed a hundred entries at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (entries.length === 0) return files;
    files.push(...(await Promise.all(entries.map(filesIn))).flat());
  }
}
