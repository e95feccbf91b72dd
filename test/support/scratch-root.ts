import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

/** A folder for the whole run. Test files share their helpers' modules, so a helper cannot clean up after each file. */
export default function setup(project: TestProject): () => void {
  const folder = mkdtempSync(join(tmpdir(), 'es-snapshot-check-'));
  project.provide('scratchRoot', folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
