/** What a finding calls an option, so that its reader can act on it: a flag in a shell, a config key in a deployment. */
export type OptionName<Key = string> = (key: Key | keyof typeof IN_A_DEPLOYMENT) => string;

/** The options that are no plain key of the config file. */
const IN_A_DEPLOYMENT = {
  apiKey: "the secret's apiKey",
  user: "the secret's username and password",
  caCert: "the secret's caCert",
  clientCert: "the secret's clientCert",
  clientKey: "the secret's clientKey",
  deadline: '"functionTimeout"',
  stateFile: 'the state table',
  mute: 'mute:',
};

export function configKeyOf(key: string): string {
  return Reflect.get(IN_A_DEPLOYMENT, key) ?? `"${key}"`;
}
