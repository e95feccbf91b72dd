import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, type AppProps, NestedStack, Stack } from 'aws-cdk-lib';
import { inject } from 'vitest';
import { stringify } from 'yaml';
import { readConfig } from '../../../infra/config/config.js';
import { addStacks } from '../../../infra/config/stacks.js';
import { type Resource, resolveTemplate } from './resolve.js';

export const cdkJson = JSON.parse(readFileSync('cdk.json', 'utf8'));

export function scratchFolder(): string {
  return mkdtempSync(join(inject('scratchRoot'), 'infra-'));
}

export function configFile(content: string | Uint8Array | object, name = 'watchdog.config.yaml'): string {
  const file = join(scratchFolder(), name);
  writeFileSync(file, typeof content === 'string' || content instanceof Uint8Array ? content : stringify(content));
  return file;
}

export function cluster(name: string, settings: object = {}) {
  return { name, host: 'https://search.example.com:9200', secret: 'es/reader', ...settings };
}

/** The CDK's own validation takes seconds to load, so it is left to the tests that are about it. */
export function newApp(props: AppProps = {}): App {
  const quick = { stackTraces: false, treeMetadata: false, builtinCloudFormationValidation: false };
  return new App({ outdir: scratchFolder(), ...quick, ...props });
}

/** The app that `cdk synth` builds from this config. */
export function appFor(config: object, props: AppProps = {}): App {
  const app = newApp({ context: cdkJson.context, ...props });
  addStacks(app, readConfig(configFile(config)));
  return app;
}

export interface Synthesized {
  folder: string;
  /** As written, by file name. */
  templates: Record<string, { Resources: Record<string, Resource> }>;
  /** Of every stack, nested ones included, with their references resolved. */
  resources: Resource[];
  ofType(type: string): Resource[];
}

export function synthesize(app: App, parameters: Record<string, unknown> = {}): Synthesized {
  const folder = app.synth().directory;
  const stacks = app.node.findAll().filter(Stack.isStack);
  const read = (stack: Stack) => JSON.parse(readFileSync(join(folder, stack.templateFile), 'utf8'));
  const exports = {};
  const resourcesOf = (stack: Stack, given: Record<string, unknown>): Resource[] => {
    const own = resolveTemplate(read(stack), { stack: stack.node.id, parameters: given, exports });
    const nested = stacks.filter((child) => child.nestedStackParent === stack);
    return own.concat(
      nested.flatMap((child) => {
        const id = stack.resolve(child.nestedStackResource.logicalId);
        return resourcesOf(child, own.find((resource) => resource.id === id).Properties.Parameters);
      }),
    );
  };
  const resources = stacks
    .filter((stack) => !NestedStack.isNestedStack(stack))
    .flatMap((s) => resourcesOf(s, parameters));
  return {
    folder,
    templates: Object.fromEntries(stacks.map((stack) => [stack.templateFile, read(stack)])),
    resources,
    ofType: (type) => resources.filter((resource) => resource.Type === `AWS::${type}`),
  };
}

/** A function, with its environment and what its role allows. */
export function functionOf({ ofType }: Synthesized, job: string, clusterName?: string) {
  const found = ofType('Lambda::Function').find(
    ({ Properties }) =>
      Properties.Description?.includes(`: ${job} of`) &&
      (clusterName === undefined || Properties.Environment.Variables.CLUSTER_NAME === clusterName),
  );
  const role = ofType('IAM::Role').find(({ arn }) => arn === found.Properties.Role);
  return {
    ...found,
    role,
    environment: found.Properties.Environment.Variables as Record<string, string>,
    statements: role.Properties.Policies.flatMap((policy) => policy.PolicyDocument.Statement),
  };
}
