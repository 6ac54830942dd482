/** The clients file: which gateways and routers may speak to us, and what each is told. */
import { BlockList, isIP } from 'node:net';
import { LineCounter, parseDocument, visit } from 'yaml';
import { z } from 'zod';
import * as field from '../../domain/commands/fields';
import { REGIONS } from '../../domain/commands/usage';
import { memoize } from '../../domain/memoize';
import { FileError } from '../../infra/files/file-error';
import { parseYaml, readYamlText } from '../../infra/files/yaml-file';
import { VENDORS } from '../../infra/radius/attributes';

export const SIM_SOURCES = ['imsi', 'calling-station-id', 'user-name'] as const;

const MIN_HOLD_SECONDS = 900;
/** A session is abandoned once this many of its reports in a row are missing. */
const INTERVALS_HELD = 3;

const whole = (least: number, most: number): z.ZodType<number> =>
  z.string().regex(/^\d+$/, 'must be a whole number').transform(Number).pipe(field.wholeNumber(least, most));

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

const range = z.string().transform((text, context) => {
  const [, start = '', prefix] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const width = isIP(start) === 6 ? 128 : 32;
  const bits = Number(prefix ?? width);
  if (isIP(start) === 0 || bits > width) {
    context.issues.push({ code: 'custom', message: 'must be like 192.0.2.7 or 192.0.2.0/24', input: text });
    return z.NEVER;
  }
  const list = new BlockList();
  list.addSubnet(start, bits, familyOf(start));
  return { start, freeBits: width - bits, has: (address: string) => list.check(address, familyOf(address)) };
});

const entry = z.strictObject({
  name: z.string().regex(/^[\w.-]{1,64}$/, 'must be up to 64 letters, digits, dots, hyphens or underscores'),
  address: range,
  secret: z
    .string()
    .min(1, 'must not be empty')
    .refine((secret) => !/^\$\{\w+\}$/.test(secret), 'is taken as it is written: name a variable with "secretEnv"')
    .optional(),
  secretEnv: z.string().optional(),
  vendor: z.enum(VENDORS).optional(),
  disconnectPort: z
    .string()
    .refine((port) => port === 'none' || (/^[1-9]\d*$/.test(port) && Number(port) < 65_536), 'must be a port, or none')
    .default('3799')
    .transform((port) => (port === 'none' ? undefined : Number(port))),
  network: field.name.optional(),
  region: z.enum(REGIONS).optional(),
  simFrom: z.enum(SIM_SOURCES).optional(),
  requireMessageAuthenticator: z
    .enum(['true', 'false'])
    .default('true')
    .transform((word) => word === 'true'),
  grantBytes: whole(1, 2 ** 50).default(20 * 1_048_576),
  interimSeconds: whole(60, 21_600).default(60),
  sessionSeconds: whole(1, 2 ** 31 - 1).default(86_400),
});

export type Client = Omit<z.output<typeof entry>, 'secret' | 'secretEnv'> & {
  secret: Buffer;
  holdSeconds: number;
  /** Signs the events that its packets cause. */
  sender: string;
};

export const senderOf = (client: string): string => `radius:${client}`;

function fileSchema(env: NodeJS.ProcessEnv): z.ZodType<{ clients: Client[] }> {
  const client = entry.transform(({ secret, secretEnv, ...rest }, context): Client => {
    const given = secret ?? env[secretEnv ?? ''];
    const problem =
      (secret === undefined) === (secretEnv === undefined)
        ? 'must have either "secret" or "secretEnv"'
        : !given && 'has a "secretEnv" that names a variable which is not set';
    if (problem) context.issues.push({ code: 'custom', message: problem, input: rest });
    const holdSeconds = Math.max(MIN_HOLD_SECONDS, INTERVALS_HELD * rest.interimSeconds);
    return { ...rest, secret: Buffer.from(given ?? ''), holdSeconds, sender: senderOf(rest.name) };
  });
  const clients = z
    .array(client)
    .min(1, 'must list at least one client')
    .transform((all, context) => {
      all.forEach(({ name, address }, index) => {
        const twin = all.find(
          (other) =>
            other.name === name || (other.address.freeBits === address.freeBits && other.address.has(address.start)),
        );
        if (!twin || twin === all[index]) return;
        const message = `has the ${twin.name === name ? 'name' : 'address'} of the earlier client "${twin.name}"`;
        context.issues.push({ code: 'custom', message, path: [index], input: all[index] });
      });
      return all;
    });
  return z.strictObject({ clients });
}

/** The parser's own messages quote the text, and YAML would silently drop a part of a secret that starts with `!` or `&`. */
function checkSyntax(text: string, name: string): void {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false });
  const offsets = [...document.errors, ...document.warnings].map(({ pos }) => pos[0]);
  visit(document, {
    Alias: (_key, node) => void (node.resolve(document) ?? offsets.push(node.range?.[0] ?? 0)),
    Scalar: (_key, node) => void (node.tag !== undefined && offsets.push(node.range?.[0] ?? 0)),
  });
  if (offsets.length === 0) return;
  const { line } = lineCounter.linePos(Math.min(...offsets));
  throw new FileError(
    `${name}, line ${line}: this is not valid YAML: check the indentation, and put secrets in quotes`,
  );
}

export class Clients {
  /** The client with the narrowest range that has this address. */
  readonly at: (address: string) => Client | null;

  private constructor(readonly all: readonly Client[]) {
    const narrowestFirst = all.toSorted((a, b) => a.address.freeBits - b.address.freeBits);
    this.at = memoize(10_000, (address: string) => narrowestFirst.find((one) => one.address.has(address)) ?? null);
  }

  static async read(path: string): Promise<Clients> {
    return Clients.parse(await readYamlText(path), path, process.env);
  }

  static parse(text: string, name: string, env: NodeJS.ProcessEnv): Clients {
    checkSyntax(text, name);
    try {
      return new Clients(parseYaml(text, name, fileSchema(env), 'a clients file').clients);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      // A slip of the hand can make a secret a part of any value or key, so only a key that is a plain word is quoted.
      throw new FileError(
        error.message
          .replace(/, not ".*$/gm, '')
          .replace(/has no field (?!"[A-Za-z_-]+"$).*$/gm, 'has an unknown field'),
      );
    }
  }
}
