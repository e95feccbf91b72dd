/** A page of the CloudWatch console. */
export function cloudWatchLink(region: string, page: string): string {
  return `https://${consoleHost(region)}/cloudwatch/home?region=${region}#${page}`;
}

export function logGroupLink(region: string, name: string): string {
  // The console wants the name encoded twice, with $ in place of %.
  return cloudWatchLink(region, `logsV2:log-groups/log-group/${encodeURIComponent(name).replaceAll('%', () => '$25')}`);
}

export function alarmLink(region: string, name: string): string {
  return cloudWatchLink(region, `alarmsV2:alarm/${encodeURIComponent(name)}`);
}

function consoleHost(region: string): string {
  if (region.startsWith('cn-')) return 'console.amazonaws.cn';
  return region.startsWith('us-gov-') ? 'console.amazonaws-us-gov.com' : 'console.aws.amazon.com';
}
