import { invariant } from '../refusal';
import type { Family } from '../timeline/family';
import { allowance } from './allowance';
import type { viewFields as allowanceFields } from './allowance/view';
import { commitment } from './commitment';
import type { viewFields as commitmentFields } from './commitment/view';
import { pool } from './pool';
import type { viewFields as poolFields } from './pool/view';
import { voucher } from './voucher';
import type { viewFields as voucherFields } from './voucher/view';

const families: Family[] = [commitment, voucher, allowance, pool];

type ViewFields = typeof commitmentFields & typeof voucherFields & typeof allowanceFields & typeof poolFields;

export const FAMILIES: readonly Family[] = families;

/** Adds a family from outside the source. Call it on each thread, before a ledger is opened or the API is loaded. */
export function registerFamily(family: Family): void {
  invariant(!families.some(({ name }) => name === family.name), `there is a family "${family.name}" already`);
  families.push(family);
}

export function familyNamed(name: string): Family {
  const family = families.find((candidate) => candidate.name === name);
  invariant(family, `this release has no plan family "${name}"`);
  return family;
}

/** The schema of each field that some family adds to an account's view. */
export const viewFieldsOfFamilies = (): ViewFields =>
  Object.fromEntries(families.flatMap(({ viewFields }) => Object.entries(viewFields))) as ViewFields;
