import { readFileSync, rmSync } from 'node:fs';
import { filesIn } from '../drill/backup.js';

export function cataloguePath(root: string): string {
  return filesIn(root, /^index-\d+$/)[0];
}

export function readCatalogue(root: string) {
  return JSON.parse(readFileSync(cataloguePath(root), 'utf8'));
}

export function uuidOf(root: string, snapshot: string): string {
  return readCatalogue(root).snapshots.find(({ name }) => name === snapshot).uuid;
}

export function dataFilesOf(root: string, index: string): string[] {
  const { id } = readCatalogue(root).indices[index];
  return filesIn(root, /^__/).filter((path) => path.includes(`/${id}/`));
}

/** Deletes one of the index's data files that is not among `spared`, which older snapshots need. */
export function loseDataFile(root: string, index: string, spared: string[] = []): void {
  rmSync(dataFilesOf(root, index).find((path) => !spared.includes(path)));
}
