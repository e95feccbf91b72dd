export { WatchdogFleet } from './fleet.js';
export type { AuditProps, DrillProps, WatchdogFleetProps } from './props.js';
export { SnapshotWatchdog } from './watchdog.js';
export type { SnapshotWatchdogProps } from './watchdog-props.js';
