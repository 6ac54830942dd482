import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { SummarisedAccount } from '../../api/types';
import { Badge } from '../../ui/badge';
import { Page } from '../../ui/page';
import { Loaded } from '../../ui/states';
import { AccountAlerts } from '../alerts/alerts';
import { useDistributorName, usePlanName } from '../names';
import { AccountSessions } from '../sessions/sessions';
import { AccountDuplicates } from '../suspense/duplicates';
import { Actions } from './actions';
import { BalanceChart } from './balance-chart';
import { Details } from './details';
import { Explanation } from './explanation';
import { History } from './history';
import { Holds } from './holds';
import { Figures, Panels } from './summary';
import { WhenControls, WhenNotice, isPresent, useWhen } from './when';

export function AccountPage(): ReactNode {
  const { account: name = '' } = useParams();
  const when = useWhen();
  const query = useGet<SummarisedAccount>(path`/accounts/${name}`, { ...when, summary: true });
  const [planName, distributorName] = [usePlanName(), useDistributorName()];
  const { data } = query;
  const about = data && (
    <div className="row">
      <Badge status={data.status} />
      <Link to={path`/plans/${data.plan}`}>{planName(data.plan)}</Link>·
      <Link to={path`/distributors/${data.distributor}`}>{distributorName(data.distributor)}</Link>
    </div>
  );
  return (
    <Page title={name} back={['Accounts', '/accounts']} about={about} actions={<WhenControls />}>
      <WhenNotice />
      <Loaded query={query}>
        {(account) => (
          <>
            {isPresent(when) && <Actions key={account.account} account={account} />}
            <Figures summary={account.summary} />
            {isPresent(when) && (
              <>
                <AccountDuplicates account={name} />
                <AccountSessions account={name} />
              </>
            )}
            <div className="split">
              <div className="stack">
                <BalanceChart account={account} />
                {isPresent(when) && <AccountAlerts account={name} />}
              </div>
              <div className="stack beside">
                <Holds account={account} />
                <Panels summary={account.summary} />
                <Details account={account} />
              </div>
              <History account={account} />
            </div>
            <Explanation account={account} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
