/** Keeps webhooks away from this machine and its private networks, whatever a name resolves to when it is dialled. */
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { BlockList, type LookupFunction, isIP } from 'node:net';

export type Resolver = (host: string) => Promise<LookupAddress[]>;

export const systemResolver: Resolver = (host) => lookup(host, { all: true });

/** Unspecified, private, shared, loopback, link-local, protocol, benchmarking, multicast and reserved. */
const IPV4 = [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12'],
  ...['192.0.0.0/24', '192.168.0.0/16', '198.18.0.0/15', '224.0.0.0/3'],
];

/** Unspecified and loopback, local translation, the two tunnels that embed any address, local, and multicast. */
const IPV6 = ['::/96', '64:ff9b:1::/48', '2001::/32', '2002::/16', 'fc00::/7', 'fe80::/9', 'ff00::/8'];

const PRIVATE = new BlockList();
for (const range of [...IPV4, ...IPV6]) {
  const [network = '', bits] = range.split('/');
  PRIVATE.addSubnet(network, Number(bits), isIP(network) === 4 ? 'ipv4' : 'ipv6');
  // A NAT64 gateway reaches the same address under this prefix. The list knows the `::ffff:` form by itself.
  if (isIP(network) === 4) PRIVATE.addSubnet(`64:ff9b::${network}`, 96 + Number(bits), 'ipv6');
}

export function isPrivate(address: string): boolean {
  const [bare = ''] = address.split('%');
  return isIP(bare) === 0 || PRIVATE.check(bare, isIP(bare) === 4 ? 'ipv4' : 'ipv6');
}

export class PrivateAddressError extends Error {
  override name = 'PrivateAddressError';

  constructor(host: string, address: string) {
    super(
      `${host === address ? host : `${host} resolves to ${address}, which`} is a loopback, private or link-local address`,
    );
  }
}

export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');

/** The host's addresses. It rejects if any of them is private. */
export async function publicAddresses(host: string, resolve: Resolver): Promise<LookupAddress[]> {
  const addresses = isIP(host) ? [{ address: host, family: isIP(host) }] : await resolve(host);
  const barred = addresses.find(({ address }) => isPrivate(address));
  if (barred) throw new PrivateAddressError(host, barred.address);
  return addresses;
}

/** For a socket that is to dial these very addresses: a second look-up could give others than those that were checked. */
export function pinnedTo(addresses: LookupAddress[]): LookupFunction {
  return (host, { all }, answer) => {
    const [first] = addresses;
    // A socket does not yet listen for errors while it is being made.
    setImmediate(() => {
      if (!first) answer(new Error(`${host} has no address`), '');
      else if (all) answer(null, addresses);
      else answer(null, first.address, first.family);
    });
  };
}
