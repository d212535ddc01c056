// Files and folders that are dropped anywhere on the page.

async function entriesOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const [reader, entries] = [folder.createReader(), [] as FileSystemEntry[]];
  // A browser gives a large folder in batches.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (batch.length === 0) return entries.filter(({ name }) => !name.startsWith('.'));
    entries.push(...batch);
  }
}

async function filesIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return [await new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends))];
  const entries = await entriesOf(entry as FileSystemDirectoryEntry);
  return (await Promise.all(entries.map(filesIn))).flat();
}

/** In the order of their names, with scan_2 before scan_10. The items are gone once the event is over, so they are taken at once. */
async function filesOf(items: DataTransferItem[]): Promise<File[]> {
  const found = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(entry) : [item.getAsFile()!];
  });
  const files = (await Promise.all(found)).flat();
  return files.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

/** `use` is called as soon as they are dropped. */
export function onDropped(use: (files: Promise<File[]>) => void): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === 'file');
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop' && items.length > 0) use(filesOf(items));
    });
  }
}
