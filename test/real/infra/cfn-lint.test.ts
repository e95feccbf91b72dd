import { join } from 'node:path';
import { expect, it } from 'vitest';
import { addPreviewStack } from '../../../infra/preview.js';
import { EVERYTHING } from '../../infra/support/everything.js';
import { appFor, cluster, synthesize } from '../../infra/support/templates.js';
import { pythonTool } from '../support/python.js';
import { runTool } from '../support/run-tool.js';

it("neither cfn-lint nor the CDK's validation finds anything in a template", async () => {
  const clusters = [...EVERYTHING.clusters, cluster('far', { stack: 'more', interval: '6h' })];
  const config = { ...EVERYTHING, notifySecret: 'es/notify', stacks: ['more'], clusters };
  const app = appFor(config, { builtinCloudFormationValidation: true });
  addPreviewStack(app);
  const { folder, templates } = synthesize(app);
  const files = Object.keys(templates).map((name) => join(folder, name));
  expect(files).toHaveLength(6);
  expect(await runTool(await pythonTool('cfn-lint'), files, 'cfn-lint is not installed.')).toBe('');
});
