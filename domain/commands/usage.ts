/** How a usage record, or the usage wanted by a reservation, is described. */
import { z } from 'zod';
import * as field from './fields';

export const SERVICES = ['voice', 'isdn', 'sms', 'data', 'streaming'] as const;
export const TIERS = ['32', '64', '128', '176', '256', 'x-stream', 'half-hdr', 'hdr', 'half-hdr-64', 'hdr-64'] as const;
export const REGIONS = ['home', 'away'] as const;
export const SATELLITE_DESTINATIONS = [
  'bgan',
  'inmarsat-b',
  'inmarsat-m',
  'inmarsat-fleet',
  'inmarsat-gan',
  'inmarsat-aero',
  'iridium',
  'globalstar',
  'thuraya',
  'other-satellite',
] as const;
export const DESTINATIONS = [
  'fixed',
  'cellular',
  'voicemail',
  ...SATELLITE_DESTINATIONS,
  'prepaid-platform',
  'voicemail-forward',
] as const;

export type Service = (typeof SERVICES)[number];
export type Destination = (typeof DESTINATIONS)[number];

/** The field that holds each service's quantity, which is also the quantity's unit. */
export const QUANTITY_FIELD = {
  voice: 'seconds',
  isdn: 'seconds',
  streaming: 'seconds',
  sms: 'messages',
  data: 'bytes',
} as const;

const MAX_COUNT = 1_000_000_000;

export const usageFields = {
  service: z.enum(SERVICES),
  seconds: field.wholeNumber(0, MAX_COUNT).optional(),
  messages: field.wholeNumber(0, MAX_COUNT).optional(),
  bytes: field.wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(),
  destination: z.enum(DESTINATIONS).optional(),
  dialled: field.dialled.optional(),
  country: field.country.optional(),
  region: z.enum(REGIONS).optional(),
  network: field.name.optional(),
  tier: z.enum(TIERS).optional(),
  direction: z.enum(['out', 'in']).optional(),
  session: field.name.optional(),
  part: field.wholeNumber(1, MAX_COUNT).optional(),
};

export type Usage = z.output<z.ZodObject<typeof usageFields>>;

const SERVICE_FIELDS = ['seconds', 'messages', 'bytes', 'destination', 'dialled', 'region', 'network', 'tier'] as const;
type ServiceField = (typeof SERVICE_FIELDS)[number];

/** Which of the fields that depend on the service each one has. */
export const FIELDS_OF: Record<Service, readonly ServiceField[]> = {
  voice: ['seconds', 'destination', 'dialled'],
  isdn: ['seconds', 'destination', 'dialled'],
  sms: ['messages', 'dialled'],
  data: ['bytes', 'region', 'network'],
  streaming: ['seconds', 'tier'],
};

export function quantityOf(usage: Usage): number {
  return usage[QUANTITY_FIELD[usage.service]] ?? 1;
}

/** What is wrong with the fields taken together, if anything. */
export function problemWithUsage(usage: Usage): string | undefined {
  const { service } = usage;
  for (const name of SERVICE_FIELDS) {
    if (usage[name] !== undefined && !FIELDS_OF[service].includes(name))
      return `${service} usage has no field "${name}"`;
  }
  if (service !== 'sms' && usage[QUANTITY_FIELD[service]] === undefined) {
    return `"${QUANTITY_FIELD[service]}" is missing: ${service} usage needs it`;
  }
  if (service === 'streaming' && usage.tier === undefined) return '"tier" is missing: streaming usage needs it';
  const isCall = service === 'voice' || service === 'isdn';
  if (isCall && usage.direction !== 'in' && usage.destination === undefined && usage.dialled === undefined) {
    return `"destination" is missing: an outgoing ${service} call needs it, or "dialled"`;
  }
  return undefined;
}

/** What a session has used and wants must together be a quantity that one record could have. */
export function problemWithWant(report: Usage & { want?: number }): string | undefined {
  const most = (report.service === 'data' ? Number.MAX_SAFE_INTEGER - 1 : MAX_COUNT) - quantityOf(report);
  return report.want && report.want > most ? `"want" must be at most ${Math.max(0, most)}` : undefined;
}

/** A default that is spelt out must not make a record differ from one that leaves it out. */
export function dropUsageDefaults(usage: Usage): void {
  if (usage.direction === 'out') usage.direction = undefined;
  if (usage.part === 1) usage.part = undefined;
  if (usage.messages === 1) usage.messages = undefined;
  if (usage.region === 'home') usage.region = undefined;
}
