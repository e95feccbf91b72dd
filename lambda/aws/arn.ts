/** Where the resource lives. Both are undefined for a plain name. */
export function homeOf(nameOrArn: string): { region?: string; account?: string } {
  const [, region, account] = /^arn:[a-z-]+:[a-z]+:([a-z\d-]+):(\d{12}):/.exec(nameOrArn) ?? [];
  return { region, account };
}
