import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { offlineEnvironment } from '../offline-environment.js';
import { insist, Refusal } from './refusal.js';
import { type Account, OPERATIONS } from './services.js';

export const TOPIC_ARN = 'arn:aws:sns:us-east-1:123456789012:alerts';

export interface AwsCall {
  /** As IAM names it, such as `sns:Publish`. */
  action: string;
  input: Record<string, unknown>;
  headers: IncomingMessage['headers'];
}

export interface AwsStandIns extends Account {
  url: string;
  /** Points the SDK here, and names the alert topic. */
  environment: Record<string, string>;
  calls: AwsCall[];
  /** Sees each call first. Returns true if it dealt with the response itself. */
  intercept?: (call: AwsCall, response: ServerResponse) => boolean | undefined | Promise<boolean | undefined>;
  /** Forgets the calls, metrics and alerts so far, and keeps secrets and items. */
  clear(): void;
  stop(): Promise<void>;
}

/** Secrets Manager, CloudWatch, SNS and DynamoDB on one loopback port, as far as the handlers use them. */
export async function startAws(): Promise<AwsStandIns> {
  const server = createServer((request, response) => answer(aws, request, response).catch(() => response.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const aws: AwsStandIns = {
    url,
    environment: { ...offlineEnvironment, AWS_ENDPOINT_URL: url, ALERT_TOPIC_ARN: TOPIC_ARN },
    secrets: new Map(),
    items: new Map(),
    metrics: [],
    alerts: [],
    calls: [],
    clear() {
      for (const list of [aws.calls, aws.metrics, aws.alerts]) list.length = 0;
    },
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
  return aws;
}

async function answer(aws: AwsStandIns, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const wire = await buffer(request);
  const body = (request.headers['content-encoding'] === 'gzip' ? gunzipSync(wire) : wire).toString();
  const target = request.headers['x-amz-target'] as string | undefined;
  const input = target ? JSON.parse(body) : Object.fromEntries(new URLSearchParams(body));
  const name = target?.split('.').at(-1) ?? input.Action;
  const operation = OPERATIONS[name];
  const call = { action: operation?.action ?? name, input, headers: request.headers };
  aws.calls.push(call);
  if (await aws.intercept?.(call, response)) return;
  try {
    insist(
      request.headers.authorization?.startsWith('AWS4-HMAC-SHA256'),
      'MissingAuthenticationToken',
      'The request is not signed.',
    );
    insist(operation, 'InvalidAction', `The stand-in does not know ${name}.`);
    const output = operation.perform(input, aws, Buffer.byteLength(body));
    response.writeHead(200, { 'content-type': target ? 'application/x-amz-json-1.0' : 'text/xml' });
    response.end(target ? JSON.stringify(output) : output);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    refuse(call, response, 400, error.code, error.message);
  }
}

/** Answers with an error in the call's own protocol. Returns true, for use in `intercept`. */
export function refuse(
  { action }: AwsCall,
  response: ServerResponse,
  status: number,
  code: string,
  message: string,
): true {
  const isXml = action.startsWith('sns:');
  response.writeHead(status, { 'content-type': isXml ? 'text/xml' : 'application/x-amz-json-1.0' });
  response.end(
    isXml
      ? `<ErrorResponse><Error><Type>Sender</Type><Code>${code}</Code><Message>${message}</Message></Error></ErrorResponse>`
      : JSON.stringify({ __type: code, message }),
  );
  return true;
}
