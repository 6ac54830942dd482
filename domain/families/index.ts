import type { FamilyName } from '../plans/schema';
import { invariant } from '../refusal';
import type { Family } from '../timeline/family';
import { allowance } from './allowance';
import { commitment } from './commitment';
import { pool } from './pool';
import { voucher } from './voucher';

export const FAMILIES: readonly Family[] = [commitment, voucher, allowance, pool];

export function familyNamed(name: FamilyName): Family {
  const family = FAMILIES.find((candidate) => candidate.name === name);
  invariant(family, `this release has no plan family "${name}"`);
  return family;
}
