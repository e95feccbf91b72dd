import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { promisify } from 'node:util';

const OWN_IMPORT = /((?:from |import\(|import )['"])(\.[^'"]+)\.js(?=['"])/g;

/** The declaration files that a user of these entry points can reach, in both formats, by their path under `outDir`. */
export async function declarationsOf(entries: readonly string[], outDir: string): Promise<Record<string, string>> {
  const scratch = mkdtempSync(join(tmpdir(), 'declarations-'));
  try {
    await emit(entries, scratch);
    const files: Record<string, string> = {};
    const reached = new Set(entries.map((entry) => entry.replace(/\.ts$/, '.d.ts')));
    for (const path of reached) {
      const text = readFileSync(join(scratch, path), 'utf8');
      files[posix.join(outDir, path)] = text;
      files[posix.join(outDir, path.replace(/ts$/, 'cts'))] = text.replace(OWN_IMPORT, '$1$2.cjs');
      for (const [, , module] of text.matchAll(OWN_IMPORT)) {
        reached.add(posix.join(posix.dirname(path), `${module}.d.ts`));
      }
    }
    return files;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function emit(entries: readonly string[], outDir: string): Promise<void> {
  const project = join(outDir, 'tsconfig.json');
  const config = {
    extends: resolve('tsconfig.json'),
    include: [],
    files: entries.map((entry) => resolve(entry)),
    compilerOptions: {
      noEmit: false,
      // Checking is the job of `npm run typecheck`.
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: resolve('.'),
      typeRoots: [resolve('node_modules/@types')],
      outDir,
    },
  };
  writeFileSync(project, JSON.stringify(config));
  await promisify(execFile)(process.execPath, ['node_modules/typescript/bin/tsc', '--project', project]);
}
