/** What a command is known by when it is sent again. */
import { canonicalJson, sha256 } from '../hash';
import { type Every, json } from '../json-pieces';
import type { Command } from './schemas';

/**
 * 132 bits of the SHA-256 of the normalised command, as canonical JSON. Stored fingerprints are compared for ever, so
 * this may never change. The instant is left out because a command without one matches any.
 */
export function fingerprintOf(command: Command): string {
  const text = command.type === 'rate-usage' ? canonicalUsage(command) : canonicalJson(command);
  return sha256(text, 'base64url').slice(0, 22);
}

type UsageFields = Every<
  Command<'rate-usage'>,
  | 'account'
  | 'amendment'
  | 'bytes'
  | 'country'
  | 'destination'
  | 'dialled'
  | 'direction'
  | 'id'
  | 'messages'
  | 'network'
  | 'part'
  | 'reason'
  | 'region'
  | 'replaces'
  | 'reservation'
  | 'seconds'
  | 'service'
  | 'session'
  | 'sim'
  | 'tier'
  | 'type'
>;

/** What `canonicalJson` gives, without sorting the same keys for each of millions of records. */
function canonicalUsage(usage: UsageFields): string {
  const { account, amendment, bytes, country, destination, dialled, direction, id, messages, network, part } = usage;
  const { reason, region, replaces, reservation, seconds, service, session, sim, tier } = usage;
  let text = '{';
  if (account !== undefined) text += `"account":${json(account)},`;
  if (amendment !== undefined) text += `"amendment":${json(amendment)},`;
  if (bytes !== undefined) text += `"bytes":${json(bytes)},`;
  if (country !== undefined) text += `"country":${json(country)},`;
  if (destination !== undefined) text += `"destination":${json(destination)},`;
  if (dialled !== undefined) text += `"dialled":${json(dialled)},`;
  if (direction !== undefined) text += `"direction":${json(direction)},`;
  if (id !== undefined) text += `"id":${json(id)},`;
  if (messages !== undefined) text += `"messages":${json(messages)},`;
  if (network !== undefined) text += `"network":${json(network)},`;
  if (part !== undefined) text += `"part":${json(part)},`;
  if (reason !== undefined) text += `"reason":${json(reason)},`;
  if (region !== undefined) text += `"region":${json(region)},`;
  if (replaces !== undefined) text += `"replaces":${json(replaces)},`;
  if (reservation !== undefined) text += `"reservation":${json(reservation)},`;
  if (seconds !== undefined) text += `"seconds":${json(seconds)},`;
  if (service !== undefined) text += `"service":${json(service)},`;
  if (session !== undefined) text += `"session":${json(session)},`;
  if (sim !== undefined) text += `"sim":${json(sim)},`;
  if (tier !== undefined) text += `"tier":${json(tier)},`;
  return `${text}"type":"rate-usage"}`;
}
