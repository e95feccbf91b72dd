import { Sha256 } from '@aws-crypto/sha256-js';
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { SignatureV4 } from '@smithy/signature-v4';

interface UnsignedRequest {
  readonly origin: string;
  readonly method: string;
  /** With its query, already encoded. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

/** Returns the request's headers with a signature added. */
export type Signer = (request: UnsignedRequest) => Promise<Record<string, string>>;

/** Signs for Amazon OpenSearch Service with the function's role or the shell's AWS credentials. */
export function createSigner(region: string): Signer {
  const signature = new SignatureV4({ service: 'es', region, credentials: defaultProvider(), sha256: Sha256 });
  return async ({ origin, method, path, headers, body }) => {
    const { protocol, hostname, host } = new URL(origin);
    const [pathname = '/', query] = path.split('?');
    const signed = await signature.sign({
      method,
      protocol,
      hostname,
      path: pathname,
      query: Object.fromEntries(new URLSearchParams(query)),
      headers: { ...headers, host },
      body,
    });
    return signed.headers;
  };
}
