import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Account } from '../../api/types';
import { Badge } from '../../ui/badge';
import { Page } from '../../ui/page';
import { Loaded } from '../../ui/states';
import { AccountAlerts } from '../alerts/alerts';
import { useDistributorName, usePlanName } from '../names';
import { AccountSessions } from '../sessions/sessions';
import { AccountDuplicates } from '../suspense/duplicates';
import { Actions } from './actions';
import { BalanceChart } from './balance-chart';
import { Caps } from './caps';
import { Details } from './details';
import { Explanation } from './explanation';
import { Figures } from './figures';
import { History } from './history';
import { Holdings } from './holdings';
import { Holds } from './holds';
import { Progress } from './progress';
import { WhenControls, WhenNotice, isPresent, useWhen } from './when';

export function AccountPage(): ReactNode {
  const { account: name = '' } = useParams();
  const when = useWhen();
  const query = useGet<Account>(path`/accounts/${name}`, when);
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
            <Figures account={account} />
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
                <Progress account={account} />
                <Caps account={account} />
                <Holds account={account} />
                <Holdings account={account} />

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
