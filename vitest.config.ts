import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { offlineEnvironment } from './test/support/offline-environment.js';

const CORES = Math.max(2, Math.min(4, availableParallelism()));

/** Small files that take long. By size they would come last, and leave the other workers idle. */
const START_FIRST =
  /real\/(infra\/page|cli\/(package|cdk-app)|audit\/audit|plan\/plan)\.test|runtime\/faults|test\/handler|infra\/(app|timelines)|promises|oracle/;

class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (START_FIRST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    env: offlineEnvironment,
    globalSetup: 'test/support/scratch-root.ts',
    sequence: { sequencer: SlowFirst },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/real/**'],
          testTimeout: 60_000,
          hookTimeout: 120_000,
          // Some tests mostly wait, for a time limit or a retry.
          maxWorkers: CORES + 1,
          // A worker loads the CDK and the source once, and keeps the code that V8 has optimised.
          isolate: false,
          unstubEnvs: true,
          restoreMocks: true,
          // The simulated clusters make much short-lived garbage.
          execArgv: ['--max-semi-space-size=64'],
        },
      },
      {
        extends: true,
        test: {
          name: 'real',
          include: ['test/real/**/*.test.ts'],
          testTimeout: 180_000,
          hookTimeout: 300_000,
          // These often wait for a server.
          maxWorkers: CORES + 1,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
