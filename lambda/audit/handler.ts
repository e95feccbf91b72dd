import { scheduledJob } from '../runtime/invocation.js';
import { resolveAuditSettings } from './options.js';
import { runAudit } from './run.js';

export const handler = scheduledJob({ job: 'audit', settings: resolveAuditSettings, run: runAudit });
