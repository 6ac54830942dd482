import type { Forecast } from '../../api/types';
import { daysAway, lastDayBefore } from '../../format/dates';
import { useIsStaff } from '../../shell/me';
import { Money } from '../../ui/money';
import type { Column } from '../../ui/table';
import { Day } from '../../ui/time';
import { AccountLink, useDistributorName, usePlanName } from '../names';

export const FORECAST_WORDS: Record<Forecast['kind'], { tab: string; event: string; amount: string }> = {
  'write-off': { tab: 'Write-offs', event: 'Period ends short of its minimum', amount: 'to be written off' },
  'grace-end': { tab: 'Graces', event: 'Grace ends', amount: 'to top up' },
  'validity-end': { tab: 'Validity', event: 'Validity ends', amount: 'to be forfeited' },
  'units-expiry': { tab: 'Lots', event: 'Units expire', amount: 'to expire' },
  excess: { tab: 'Pools', event: 'Heading for excess', amount: 'at this pace' },
  'activation-due': { tab: 'Activations', event: 'Activation is due', amount: '' },
};

export function useForecastColumns(): (Column<Forecast> | false)[] {
  const [planName, distributorName] = [usePlanName(), useDistributorName()];
  const eventOf = ({ kind, subject }: Forecast): string =>
    [FORECAST_WORDS[kind].event, subject].filter(Boolean).join(': ');
  return [
    {
      title: 'Last day',
      cell: ({ at, overdue }) => (
        <>
          <Day day={lastDayBefore(at)} />
          <span className={overdue ? 'sub overdue' : 'sub'}>{overdue ? 'overdue' : daysAway(lastDayBefore(at))}</span>
        </>
      ),
    },
    {
      title: 'Account',
      cell: (forecast) => (
        <>
          <AccountLink account={forecast.account} />
          <span className="sub wide-only">{planName(forecast.plan)}</span>
          <span className="sub narrow-only">{eventOf(forecast)}</span>
        </>
      ),
    },
    { title: 'What happens', wide: true, cell: eventOf },
    useIsStaff() && { title: 'Distributor', wide: true, cell: ({ distributor }) => distributorName(distributor) },
    {
      title: 'Amount',
      figure: true,
      cell: ({ kind, amount, projected, unit }) => (
        <>
          <Money amount={projected ?? amount} unit={unit} />
          {amount && <span className="sub">{FORECAST_WORDS[kind].amount}</span>}
        </>
      ),
    },
  ];
}
