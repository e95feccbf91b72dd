import { onTestFinished } from 'vitest';
import { startAws } from '../../support/aws/index.js';
import { startInProcess } from '../../support/in-process.js';
import type { InvokeOptions } from '../../support/invoke.js';
import { type Datum, replay } from './cloudwatch.js';
import { functionOf, type Synthesized } from './templates.js';

/** What one invocation left in CloudWatch. */
export interface Run {
  metrics: { namespace: string; name: string; dimensions: Record<string, string>; value: number }[];
}

/** When a run puts its metrics, in minutes since the deployment. */
export interface Timed extends Run {
  minute: number;
  /** Until CloudWatch shows them. */
  lag?: number;
}

/** A job's function in its template's environment, with stand-ins for AWS. It stops with the test. */
export async function startJob(
  stack: Synthesized,
  job: string,
  addresses: Record<string, string>,
  start = startInProcess,
) {
  const aws = await startAws();
  const { environment } = functionOf(stack, job);
  aws.secrets.set(environment.ES_SECRET_ID, '{"username":"watchdog","password":"test"}');
  const running = await start({ job, environment: { ...aws.environment, ...environment, ...addresses } });
  onTestFinished(async () => void (await Promise.all([running.stop(), aws.stop()])));
  return {
    aws,
    async run(options: InvokeOptions = {}): Promise<Run> {
      aws.clear();
      await running.invoke(options);
      return { metrics: [...aws.metrics] };
    },
  };
}

/** The messages that the job's alarms send, such as "critical ALARM", without each one's first OK. */
export function pagesOf(stack: Synthesized, job: string, runs: Timed[], until: number) {
  const { id } = functionOf(stack, job);
  const data = runs.flatMap(({ metrics, minute, lag = 0 }): Datum[] =>
    metrics.map((datum) => ({ ...datum, metric: datum.name, minute, arrives: minute + lag })),
  );
  return stack
    .ofType('CloudWatch::Alarm')
    .filter((alarm) => alarm.id.startsWith(id.split('Function')[0]))
    .flatMap(({ Properties }) =>
      replay(Properties, data, until)
        .filter(({ state }, index) => index > 0 || state !== 'OK')
        .map(({ minute, state }) => ({ minute, message: `${Properties.AlarmName.split('/')[2]} ${state}` })),
    )
    .sort((a, b) => a.minute - b.minute);
}

export const messagesOf = (pages: { message: string }[]) => pages.map(({ message }) => message);

/** Spaces the runs evenly from the end of the first interval, the latest that a new schedule can start. */
export function onSchedule(runs: (Run | undefined)[], interval: number, delays: number[][] = []): Timed[] {
  return runs.flatMap((run, index) => {
    const [late = 0, lag = 0] = delays[index] ?? [];
    return run ? [{ ...run, minute: (index + 1) * interval + late, lag }] : [];
  });
}
