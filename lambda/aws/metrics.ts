import { CloudWatchClient, PutMetricDataCommand } from '@aws-sdk/client-cloudwatch';
import { type MetricDatum, NAMESPACE } from '../report/cloudwatch.js';
import { chunks } from '../util/group-by.js';
import { callAws } from './call.js';

/** A call takes 1,000 data and 1 MB; with the longest names, this many stay under both. */
const DATA_PER_CALL = 750;

/** Sends every batch before it rejects over one. */
export async function putMetricData(data: readonly MetricDatum[], deadline: number): Promise<void> {
  const Timestamp = new Date(Date.now());
  const results = await Promise.allSettled(
    chunks(data, DATA_PER_CALL).map((batch) => {
      const command = new PutMetricDataCommand({
        Namespace: NAMESPACE,
        MetricData: batch.map((datum) => ({ ...datum, Timestamp })),
      });
      return callAws(CloudWatchClient, deadline, (client, options) => client.send(command, options));
    }),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
