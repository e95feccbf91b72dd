import * as cdk from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';

/** Accepts a finding of cdk-nag's AwsSolutions pack, for the people who run it on their apps. */
export function waive(scope: IConstruct, rule: string, reason: string): void {
  // The oldest CDKs that we support lack both, and cdk-nag 3 does not run on them.
  cdk.Validations?.of(scope).acknowledge?.({ id: `AwsSolutions-${rule}`, reason });
}
