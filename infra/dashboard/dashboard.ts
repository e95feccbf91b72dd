import { Fn, Lazy, Stack, Token, Tokenization } from 'aws-cdk-lib';
import { CfnDashboard } from 'aws-cdk-lib/aws-cloudwatch';
import { Construct } from 'constructs';
import { cloudWatchLink } from '../../lambda/aws/console.js';
import { layOut } from './layout.js';
import type { ClusterView } from './widgets.js';

/** Knows its clusters by name only, so it refers to no resource of theirs, whichever stack they are in. */
export class FleetDashboard extends Construct {
  readonly url: string;

  /** `clusters` may still grow: it is read at synthesis. */
  constructor(scope: Construct, id: string, name: string, clusters: readonly ClusterView[]) {
    super(scope, id);
    const { region } = Stack.of(this);
    // Dashboards belong to the account, not to a region.
    const dashboardName = `${name}-${region}`;
    const body = (): string => JSON.stringify({ start: '-P3D', widgets: layOut(this, clusters) });
    new CfnDashboard(this, 'Resource', {
      dashboardName,
      dashboardBody: Lazy.string({ produce: () => substituted(body()) }),
    });
    this.url = cloudWatchLink(region, `dashboards/dashboard/${dashboardName}`);
  }
}

/** Names each token once. CDK would spell one out at every use, and a fleet's template would outgrow its limit. */
function substituted(text: string): string {
  const tokens = [...new Set(Tokenization.reverseString(text).tokens.map((token) => Token.asString(token)))];
  if (tokens.length === 0) return text;
  const escaped = text.replace(/\$\{(?!Token\[)/g, '${!');
  const body = tokens.reduce((result, token, index) => result.replaceAll(token, `\${v${index}}`), escaped);
  return Fn.sub(body, Object.fromEntries(tokens.map((token, index) => [`v${index}`, token])));
}
