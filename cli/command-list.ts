import type { Command } from './command.js';
import { analyzeCommand } from './commands/analyze.js';
import { auditCommand } from './commands/audit.js';
import { checkCommand } from './commands/check.js';
import { drillCommand } from './commands/drill.js';
import { planCommand } from './commands/plan.js';
import { roleCommand } from './commands/role.js';

export const DEFAULT_COMMAND = checkCommand;

export const COMMANDS: readonly Command[] = [
  checkCommand,
  auditCommand,
  drillCommand,
  planCommand,
  analyzeCommand,
  roleCommand,
];
