/** Accounts, distributors and plans, by the names that people know them by. */
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { type Params, path, withParams } from '../api/client';
import { useAll } from '../api/queries';
import type { Distributor, PlanSummary } from '../api/types';
import { useIsStaff } from '../shell/me';
import type { Choice } from '../ui/fields';
import { SelectFilter } from '../ui/filters';

export const usePlans = (): PlanSummary[] => useAll<PlanSummary>('/plans').data?.filter(({ inForce }) => inForce) ?? [];

export const planChoices = (plans: readonly PlanSummary[]): Choice[] => plans.map(({ plan, name }) => [plan, name]);

export const useDistributorChoices = (): Choice[] =>
  useAll<Distributor>('/distributors').data?.map(({ distributor, name }) => [distributor, name]) ?? [];

export function usePlanName(): (plan: string) => string {
  const plans = usePlans();
  return (name) => plans.find(({ plan }) => plan === name)?.name ?? name;
}

/** The words for each calendar rule of a plan. */
export const useRules = (name: string): Record<string, string> =>
  usePlans().find(({ plan }) => plan === name)?.traits.rules ?? {};

export function useDistributorName(): (distributor: string) => string {
  const names = new Map(useDistributorChoices());
  return (distributor) => names.get(distributor) ?? distributor;
}

export function AccountLink({
  account,
  params = {},
  children,
}: {
  account: string;
  params?: Params;
  children?: ReactNode;
}): ReactNode {
  return <Link to={withParams(path`/accounts/${account}`, params)}>{children ?? account}</Link>;
}

export function DistributorFilter(): ReactNode {
  const choices = useDistributorChoices();
  return useIsStaff() && <SelectFilter name="distributor" label="Distributor" choices={choices} />;
}
