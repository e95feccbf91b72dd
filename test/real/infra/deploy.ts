import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CloudFormationClient, CreateStackCommand, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { zipSync } from 'fflate';
import { ACCOUNT, REGION } from '../../infra/support/resolve.js';

/** Does what `cdk deploy` does: uploads the assets, then creates the stack. Returns how it went, and its outputs. */
export async function deploy(endpoint: string, folder: string, stack: string) {
  const s3 = new S3Client({ endpoint, forcePathStyle: true });
  const cloudFormation = new CloudFormationClient({ endpoint });
  const Bucket = `cdk-hnb659fds-assets-${ACCOUNT}-${REGION}`;
  await s3.send(new CreateBucketCommand({ Bucket }));
  const { files } = JSON.parse(readFileSync(join(folder, `${stack}.assets.json`), 'utf8'));
  for (const { source, destinations } of Object.values(files)) {
    const path = join(folder, source.path);
    const Body = source.packaging === 'zip' ? zipOf(path) : readFileSync(path);
    await s3.send(new PutObjectCommand({ Bucket, Key: Object.values(destinations)[0].objectKey, Body }));
  }
  // The one parameter reads the version of an account's CDK bootstrap, which moto has not had.
  const {
    Parameters: _,
    Rules: __,
    ...template
  } = JSON.parse(readFileSync(join(folder, `${stack}.template.json`), 'utf8'));
  // Nor can moto read a nested stack's outputs. The test on ministack covers those.
  for (const [id, { Value }] of Object.entries(template.Outputs)) {
    if (Value['Fn::GetAtt']?.[1].startsWith('Outputs.')) delete template.Outputs[id];
  }
  await cloudFormation.send(
    new CreateStackCommand({
      StackName: stack,
      TemplateBody: JSON.stringify(template),
      Capabilities: ['CAPABILITY_IAM'],
    }),
  );
  const { Stacks } = await cloudFormation.send(new DescribeStacksCommand({}));
  const { Outputs } = Stacks.find(({ StackName }) => StackName === stack);
  return {
    statuses: Stacks.map(({ StackStatus }) => StackStatus),
    outputs: Object.fromEntries(Outputs.map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue])),
  };
}

/** A plain request, in place of one more SDK client. The stand-ins route by the service in the credentials. */
export function askAws(endpoint: string, service: string, path: string, body?: URLSearchParams | string) {
  const authorization = `AWS4-HMAC-SHA256 Credential=testing/20260101/${REGION}/${service}/aws4_request`;
  return fetch(endpoint + path, { method: body ? 'POST' : 'GET', body, headers: { authorization } });
}

/** Each function as moto holds it, with the statements of its role. */
export async function deployedFunctions(endpoint: string) {
  const { Functions } = await (await askAws(endpoint, 'lambda', '/2015-03-31/functions')).json();
  return Promise.all(
    Functions.map(async ({ Description, Environment, Role }) => {
      const query = {
        Action: 'GetRolePolicy',
        Version: '2010-05-08',
        RoleName: Role.split('/').at(-1),
        PolicyName: 'Watchdog',
      };
      const xml = await (await askAws(endpoint, 'iam', '/', new URLSearchParams(query))).text();
      const [, policy] = /<PolicyDocument>(.*)<\/PolicyDocument>/s.exec(xml);
      // moto prints a policy from a template as Python does, in single quotes.
      const { Statement } = JSON.parse(decodeURIComponent(policy).replaceAll("'", '"'));
      return { description: Description, environment: Environment.Variables, statements: Statement };
    }),
  );
}

function zipOf(folder: string): Uint8Array {
  const files = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);
  return zipSync(Object.fromEntries(files), { level: 0 });
}
