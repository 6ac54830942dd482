/** From whatever was sent to a normalised, fingerprinted command, or a refusal that names the field. */
import { z } from 'zod';
import { type Instant, readInstant } from '../calendar';
import { canonicalJson, sha256 } from '../hash';
import { memoize } from '../memoize';
import { Refusal } from '../refusal';
import { describeIssue, quoteValue } from './issues';
import { type Command, type CommandType, commandSchemas } from './schemas';
import { dropUsageDefaults, problemWithUsage } from './usage';

export interface ParsedCommand<T extends CommandType = CommandType> {
  command: Command<T>;
  /** Undefined when the sender left it out. */
  at: Instant | undefined;
  fingerprint: string;
}

/** Turns a PIN into its keyed hash. */
export type PinHasher = (pin: string) => string;

const MAX_ISSUES_SHOWN = 3;

const compiledSchema = memoize(100, (type: CommandType) =>
  z.compile<z.ZodType<Command & { at?: string }>>(commandSchemas[type]),
);

const invalid = (message: string): Refusal => new Refusal('invalid-command', message);

export function parseCommand(input: unknown, hashPin: PinHasher): ParsedCommand | Refusal {
  if (typeof input !== 'object' || input === null || Array.isArray(input))
    return invalid('a command must be a JSON object');
  const { type } = input as { type?: unknown };
  if (type === undefined) return invalid('"type" is missing');
  if (typeof type !== 'string' || !Object.hasOwn(commandSchemas, type))
    return invalid(`"type" ${quoteValue(type)} is not a command`);

  const parsed = compiledSchema(type as CommandType).safeParse(input);
  if (!parsed.success) {
    const issues = parsed.error.issues.slice(0, MAX_ISSUES_SHOWN);
    return invalid(issues.map((issue) => describeIssue(issue, input, type)).join('; '));
  }

  const command = parsed.data;
  const at = command.at === undefined ? undefined : readInstant(command.at);
  if (typeof at === 'object') return invalid(`"at" ${JSON.stringify(command.at?.slice(0, 40))} ${at.problem}`);
  // Clearing the field, where deleting it would not, keeps the object in its fast shape.
  command.at = undefined;

  const problem = problemWith(command);
  if (problem !== undefined) return invalid(problem);
  normalise(command, hashPin);
  return { command, at, fingerprint: fingerprintOf(command) };
}

function problemWith(command: Command): string | undefined {
  if (command.type === 'rate-usage' || command.type === 'reserve' || command.type === 'release') {
    if (command.account === undefined && command.sim === undefined) return '"account" is missing: give it, or "sim"';
    if (command.account !== undefined && command.sim !== undefined) return 'give "account" or "sim", not both';
    return command.type === 'release' ? undefined : problemWithUsage(command);
  }
  if (command.type === 'register-pins' && new Set(command.pins).size < command.pins.length)
    return '"pins" lists a PIN twice';
  if (command.type === 'adjust-balance' && command.amount === '0') return '"amount" must not be 0';
  if (command.type === 'set-exchange-rate' && command.from === command.to)
    return '"from" and "to" must be different currencies';
  return undefined;
}

function normalise(command: Command, hashPin: PinHasher): void {
  switch (command.type) {
    case 'rate-usage':
    case 'reserve':
      return dropUsageDefaults(command);
    case 'top-up':
      command.pin = hashPin(command.pin);
      return;
    case 'register-pins':
      command.pins = command.pins.map(hashPin).sort();
      return;
    case 'register-distributor':
      if (command.taxRate === '0') command.taxRate = undefined;
      return;
    case 'load-voucher':
    case 'convert-account':
      for (const voucher of command.vouchers) if (voucher.count === 1) voucher.count = undefined;
  }
}

/**
 * 132 bits of the SHA-256 of the normalised command, as canonical JSON. Stored fingerprints are compared for ever, so
 * this may never change. The instant is left out because a command without one matches any.
 */
export function fingerprintOf(command: Command): string {
  return sha256(command.type === 'rate-usage' ? canonicalUsage(command) : canonicalJson(command), 'base64url').slice(
    0,
    22,
  );
}

/** What `canonicalJson` gives, without sorting the same keys for each of millions of records. */
function canonicalUsage(usage: Command<'rate-usage'>): string {
  const { account, bytes, destination, dialled, direction, id, messages, network, part } = usage;
  const { region, reservation, seconds, service, session, sim, tier, type } = usage;
  const sorted: Record<keyof typeof usage, unknown> = {
    account,
    bytes,
    destination,
    dialled,
    direction,
    id,
    messages,
    network,
    part,
    region,
    reservation,
    seconds,
    service,
    session,
    sim,
    tier,
    type,
  };
  return JSON.stringify(sorted);
}
