import type { Usage } from '../commands/usage';
import { destinationsOf } from '../destinations';
import type { Resolved } from '../timeline/resolved';

const dialledIn = ({ dialled, destination, direction }: Usage): string | undefined =>
  destination === undefined && direction !== 'in' ? dialled : undefined;

/** Whether its number can be read only by the dialling prefixes of its distributor's country. */
export const needsCountry = (usage: Usage): boolean =>
  usage.country === undefined && dialledIn(usage)?.[0] !== '+' && dialledIn(usage) !== undefined;

/** The destinations of a dialled number are recorded, so that a newer numbering plan never changes the past. */
export function resolveDialled(usage: Usage, country: string | undefined): Resolved | undefined {
  const dialled = dialledIn(usage);
  return dialled === undefined ? undefined : { destinations: destinationsOf(dialled, usage.country ?? country) };
}
