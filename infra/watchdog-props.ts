import type { IVpc, SubnetSelection } from 'aws-cdk-lib/aws-ec2';
import type { WatchdogFleet } from './fleet.js';
import type { AuditProps, DrillProps, JobProps, SharedProps } from './props.js';

export type SnapshotWatchdogProps = JobProps<'check'> &
  SharedProps & {
    readonly name: string;
    /** Turns on the daily audit of the repository in S3. */
    readonly audit?: AuditProps | false;
    /** Turns on the restore drill. */
    readonly drill?: DrillProps | false;
    /** The topics, table and dashboard to share. Without it, the watchdog creates its own. */
    readonly fleet?: WatchdogFleet;
    /** Runs the functions in this VPC, with a new security group unless `securityGroups` is given. */
    readonly vpc?: IVpc;
    /** By default, the private subnets. */
    readonly vpcSubnets?: SubnetSelection;
  };
