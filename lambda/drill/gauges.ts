import type { Gauge } from '../report/report.js';

export const drillGauges = {
  lastPassAge: {
    prometheus: 'es_snapshot_drill_last_pass_age_seconds',
    cloudWatch: 'DrillLastPassAgeSeconds',
    unit: 'seconds',
    help: 'Time since a drill last passed, or since the first invocation while none has.',
  },
  restoreTime: {
    prometheus: 'es_snapshot_drill_restore_seconds',
    cloudWatch: 'DrillRestoreSeconds',
    perfData: 'restore_time',
    unit: 'seconds',
    help: 'How long the restore took.',
  },
  restoredBytes: {
    prometheus: 'es_snapshot_drill_restored_bytes',
    cloudWatch: 'DrillRestoredBytes',
    perfData: 'restored',
    unit: 'bytes',
    help: 'The size of the indices that restored.',
  },
  documents: {
    prometheus: 'es_snapshot_drill_restored_documents',
    perfData: 'documents',
    unit: 'count',
    help: 'Documents in the indices that restored.',
  },
  fullRestoreEstimate: {
    prometheus: 'es_snapshot_drill_full_restore_estimate_seconds',
    cloudWatch: 'DrillFullRestoreEstimateSeconds',
    unit: 'seconds',
    help: "An estimate: the size of all current indices over this drill's throughput.",
  },
} as const satisfies Record<string, Gauge>;
