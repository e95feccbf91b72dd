/** The body of the request that registers a repository. In a file of its own, since the package's public types reach it. */
export interface Registration {
  readonly type: string;
  readonly settings: Readonly<Record<string, unknown>>;
}
