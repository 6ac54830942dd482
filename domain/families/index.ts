import type { FamilyName } from '../plans/schema';
import { invariant } from '../refusal';
import type { Family } from '../timeline/family';
import { commitment } from './commitment';

export const FAMILIES: readonly Family[] = [commitment];

export function familyNamed(name: FamilyName): Family {
  const family = FAMILIES.find((candidate) => candidate.name === name);
  invariant(family, `this release has no plan family "${name}"`);
  return family;
}
