import { analysisOptions, resolveAnalysisSettings } from '../../lambda/analyze/options.js';
import type { Command } from '../command.js';

export const analyzeCommand: Command = {
  name: 'analyze',
  summary: "Have Elasticsearch test a repository's storage, or check all of its files.",
  options: analysisOptions,
  examples: [
    'es-snapshot-check analyze --host https://es.example.com:9200 --repo backups',
    'es-snapshot-check analyze --repo backups --blob-count 2000 --max-blob-size 2gb --max-total-size 1tb --give-up-after 4h --yes',
    'es-snapshot-check analyze --repo backups --integrity',
  ],
  output: 'report',
  notifies: true,
  async run(shell) {
    const settings = resolveAnalysisSettings(...shell.sources);
    const { runAnalysis } = await import('../../lambda/analyze/run.js');
    // Its one request has a limit of its own, and a person may take any time to answer the question before it.
    return runAnalysis(settings, { ...shell, deadline: Number.POSITIVE_INFINITY });
  },
};
