/** The client reports every mistake about TLS as an outage. A handshake of our own tells them apart. */
import { isIP } from 'node:net';
import { PassThrough } from 'node:stream';
import { connect } from 'node:tls';
import { ChannelCredentials } from '@grpc/grpc-js';
import { LedgerError } from '../errors';
import type { EventStoreUrl } from './url';

const HANDSHAKE_MS = 2_000;

/** What OpenSSL makes of an answer that is not TLS. */
const NOT_TLS = /WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/;

export function channelCredentials({ tls }: EventStoreUrl): ChannelCredentials {
  if (!tls) return ChannelCredentials.createInsecure();
  spendAddressWarning();
  try {
    return ChannelCredentials.createSsl(tls.ca, tls.key, tls.cert);
  } catch (error) {
    throw new LedgerError(
      `In the EventStoreDB URL, "userCertFile" and "userKeyFile" are not a certificate and its key: ${(error as Error).message}`,
    );
  }
}

/**
 * grpc-js gives a node's IP address as the TLS server name, which no option prevents. Node warns of that (DEP0123) once in
 * each thread, so this has it warn now, muted, about a handshake that goes nowhere.
 */
function spendAddressWarning(): void {
  if (process.noDeprecation) return;
  process.noDeprecation = true;
  try {
    connect({ socket: new PassThrough(), servername: '127.0.0.1' })
      .on('error', () => {})
      .destroy();
  } catch {
    // A version of Node that refuses such a name has no warning to give.
  } finally {
    process.noDeprecation = false;
  }
}

/** Throws if the URL does not fit some of these nodes, and fits none. A node that is down shows nothing either way. */
export async function refuseTlsMistake(url: EventStoreUrl, hosts: readonly string[]): Promise<void> {
  const verdicts = await Promise.all(hosts.map((host) => judge(url, host)));
  const mistake = verdicts.find((verdict) => verdict instanceof LedgerError);
  if (mistake && !verdicts.includes('fits')) throw mistake;
}

function judge({ tls }: EventStoreUrl, address: string): Promise<LedgerError | 'fits' | 'down'> {
  const [host = '', port] = address.split(':');
  return new Promise((resolve) => {
    const settle = (verdict: LedgerError | 'fits' | 'down'): void => {
      socket.destroy();
      resolve(verdict);
    };
    const blame = (what: string): void => settle(new LedgerError(`EventStoreDB at ${address} ${what}`));
    // Nothing is sent, so a certificate that fails is only looked at.
    const options = { host, port: Number(port), ca: tls?.ca, rejectUnauthorized: false, ALPNProtocols: ['h2'] };
    const socket = connect({ ...options, servername: isIP(host) ? undefined : host }, () => {
      if (!tls) return blame('speaks TLS: take tls=false out of the URL, and give its CA as tlsCAFile.');
      if (socket.authorized) return settle('fits');
      const names = socket.getPeerCertificate().subjectaltname;
      blame(certificateProblem(String(socket.authorizationError), names, tls.ca !== undefined));
    });
    socket.setTimeout(HANDSHAKE_MS, () => settle('down'));
    socket.on('error', ({ code = '', message }: NodeJS.ErrnoException) => {
      if (!NOT_TLS.test(`${code} ${message.toUpperCase().replaceAll(' ', '_')}`)) settle('down');
      else if (tls) blame('does not speak TLS: add tls=false to the URL. No password is sent then.');
      else settle('fits');
    });
  });
}

function certificateProblem(code: string, names: string | undefined, hasCa: boolean): string {
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID')
    return `has a certificate for other names (${names ?? 'none'}): use one of those in the URL.`;
  if (code === 'CERT_HAS_EXPIRED' || code === 'CERT_NOT_YET_VALID')
    return `has a certificate that is not valid today (${code}): renew it, or check this machine's clock.`;
  return hasCa
    ? `has a certificate that the CA in tlsCAFile did not sign (${code}): give the CA of this cluster.`
    : `has a certificate from an unknown CA (${code}): add tlsCAFile=PATH to the URL.`;
}
