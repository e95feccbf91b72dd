import { request as forward, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { type AwsRequest, allows } from '../../infra/support/iam.js';
import { ACCOUNT, REGION } from '../../infra/support/resolve.js';
import { serveOnLoopback } from '../../support/cluster/loopback.js';

const S3_READS = {
  'list-type': 'ListBucket',
  lifecycle: 'GetLifecycleConfiguration',
  'intelligent-tiering': 'GetIntelligentTieringConfiguration',
  versioning: 'GetBucketVersioning',
  'object-lock': 'GetBucketObjectLockConfiguration',
  tagging: 'GetObjectTagging',
};

/** Stands in front of moto, which ignores IAM's conditions, and passes on only what the statements allow. */
export async function startRoleProxy(motoUrl: string, statements: object[], secretArns: Record<string, string>) {
  const [allowed, refused]: AwsRequest[][] = [[], []];
  const server = await serveOnLoopback(async (incoming, response) => {
    const body = await buffer(incoming);
    const request = asIamSeesIt(incoming, body, secretArns);
    if (!allows(statements, request)) {
      refused.push(request);
      return void response.writeHead(403).end();
    }
    allowed.push(request);
    const { method, headers, url: path } = incoming;
    forward(motoUrl, { method, headers, path }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    ).end(body);
  });
  return { ...server, allowed, refused };
}

function asIamSeesIt({ headers, method, url }: IncomingMessage, wire: Buffer, secretArns): AwsRequest {
  const [, service] = /\/(\w+)\/aws4_request/.exec(headers.authorization);
  if (service === 's3') {
    const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
    const read = S3_READS[Object.keys(S3_READS).find((key) => searchParams.has(key))] ?? 'GetObject';
    const resource = `arn:aws:s3:::${decodeURIComponent(pathname).replace(/^\/|\/$/g, '')}`;
    return { action: `s3:${['GET', 'HEAD'].includes(method) ? read : method}`, resource };
  }
  const body = String(headers['content-encoding'] === 'gzip' ? gunzipSync(wire) : wire);
  const target = headers['x-amz-target'] as string | undefined;
  const input = target ? JSON.parse(body) : Object.fromEntries(new URLSearchParams(body));
  const action = `${service === 'monitoring' ? 'cloudwatch' : service}:${target?.split('.').at(-1) ?? input.Action}`;
  if (service === 'dynamodb') {
    const context = { 'dynamodb:LeadingKeys': [(input.Key ?? input.Item).id.S] };
    return { action, resource: `arn:aws:dynamodb:${REGION}:${ACCOUNT}:table/${input.TableName}`, context };
  }
  const resource = input.TopicArn ?? secretArns[input.SecretId] ?? '*';
  return { action, resource, context: { 'cloudwatch:namespace': input.Namespace } };
}
