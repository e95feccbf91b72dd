import type { Finding } from './finding.js';

/** What is the same for every finding of one id. The rule that reports it gives the rest. */
type Fixed = Partial<Pick<Finding, 'check' | 'severity'>>;

export interface DeclaredFindings<Table> {
  readonly ids: readonly (keyof Table & string)[];
  finding<Id extends keyof Table & string>(id: Id, rest: Omit<Finding, 'id' | 'muted' | keyof Table[Id]>): Finding;
}

/** Declares a job's findings by id. Each id has a heading in the job's page of the manual. */
export function declareFindings<const Table extends Record<string, Fixed>>(table: Table): DeclaredFindings<Table> {
  return {
    ids: Object.keys(table),
    finding(id, rest) {
      const { severity, check, subject, message, brief, nextStep } = { ...table[id], ...rest } as unknown as Finding;
      return { id, severity, check, subject, message, ...(brief && { brief }), nextStep };
    },
  };
}
