import type { Advice } from '../../settings/connection-options.js';
import { formatDuration } from '../../util/duration.js';
import { codeOf } from '../../util/error-code.js';
import { errorMessage, formatBytes } from '../../util/phrases.js';
import { ReplyTooLarge } from '../../util/read-capped.js';
import type { Failure } from './connection.js';
import { MAX_REPLY_BYTES } from './transport.js';

export type Diagnosis = Omit<Failure, 'request' | 'errors'> & Partial<Pick<Failure, 'errors'>>;

const RESET_CODES = /^(ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH)$/;

const PLAIN_WORDS: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'the host name is not known',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'there is no route to the host',
  ENETUNREACH: 'there is no route to the network',
};

function certificateAdvice(code: string, { optionName }: Advice): string | undefined {
  if (/ALTNAME/.test(code)) return 'Use a host name that the certificate lists.';
  if (/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/.test(code))
    return "Renew the cluster's certificate, or correct this machine's clock.";
  if (/ALERT.*(CERTIFICATE|UNKNOWN_CA|HANDSHAKE)/.test(code))
    return `The cluster wants a client certificate that it trusts: give ${optionName('clientCert')} and ${optionName('clientKey')}.`;
  if (/CERT|UNABLE_TO_(GET|VERIFY)/.test(code))
    return `Give the CA that signed the cluster's certificate: ${optionName('caCert')}.`;
  return undefined;
}

export function isReset(error: unknown): boolean {
  return RESET_CODES.test(codeOf(error));
}

export function diagnoseTimeout(origin: string, limitMs: number, cutByDeadline: boolean, advice: Advice): Diagnosis {
  return {
    id: 'request_timed_out',
    cause: cutByDeadline
      ? `timed out: the run's deadline came before an answer from ${origin}`
      : `timed out: no whole answer from ${origin} within ${formatDuration(limitMs)}`,
    nextStep: `Check the network path and the cluster's load (GET /_cluster/pending_tasks). If it is only slow, raise ${advice.optionName(cutByDeadline ? 'deadline' : 'timeout')}.`,
  };
}

export function diagnoseNetworkError(error: unknown, origin: string, advice: Advice): Diagnosis {
  if (error instanceof ReplyTooLarge) {
    return {
      id: 'unexpected_reply',
      cause: `the reply is larger than ${formatBytes(MAX_REPLY_BYTES)}`,
      nextStep: "Check that the host is the cluster's API, and that no proxy rewrites its replies.",
    };
  }
  const code = codeOf(error);
  const nextStep = certificateAdvice(code, advice);
  if (nextStep) {
    const detail = code.startsWith('ERR_SSL') ? code : errorMessage(error);
    return {
      id: 'certificate_rejected',
      cause: `TLS with ${origin} failed over a certificate: ${detail}`,
      nextStep,
    };
  }
  if (/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|EPROTO/.test(code)) {
    return {
      id: 'cluster_unreachable',
      cause: `${origin} does not speak TLS`,
      nextStep: 'Check the port, or use http:// in the host.',
    };
  }
  const mayNeedTls =
    isReset(error) && origin.startsWith('http:') ? ' If it uses TLS, the host must start with https://.' : '';
  return {
    id: 'cluster_unreachable',
    cause: `cannot reach ${origin}: ${isReset(error) ? 'the connection was closed early' : (PLAIN_WORDS[code] ?? errorMessage(error))}`,
    nextStep: `Check that the cluster is running, and that its address, DNS, firewall and proxy let this watchdog reach it.${mayNeedTls}`,
  };
}
