/** Records that were accepted, though another has the same account, instant, service and quantity. */
import { type ReactNode, useState } from 'react';
import { bytesText, counted, secondsText, titleOf } from '../../../../domain/words';
import { type ListQuery, useList } from '../../api/queries';
import type { PossibleDuplicate } from '../../api/types';
import { timeText } from '../../format/dates';
import { moneyText } from '../../format/figures';
import { CommandForm } from '../../forms/command-form';
import { useForms, useIsStaff } from '../../shell/me';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { Tabs } from '../../ui/tabs';
import { AccountLink } from '../names';

const ABOUT = 'Records with different ids but the same instant, service and quantity. All of them are billed.';
const VERDICTS = { 'reverse-usage': 'Reverse', 'keep-usage': 'Keep' };

export function SuspenseTabs(): ReactNode {
  return (
    <Tabs
      label="Usage to review"
      tabs={[
        ['/suspense', 'Refused'],
        ['/suspense/duplicates', 'Possible duplicates'],
      ]}
    />
  );
}

function quantityText({ quantity, measure }: PossibleDuplicate): string {
  return measure === 'bytes'
    ? bytesText(quantity)
    : measure === 'seconds'
      ? secondsText(quantity)
      : counted(quantity, 'message');
}

/** The form is drawn apart from the table, since what succeeds takes its own row off the screen. */
function useDuplicates(
  list: ListQuery<PossibleDuplicate>,
  withAccount: boolean,
): [table: ReactNode, dialog: ReactNode] {
  const forms = useForms();
  const [dialog, setDialog] = useState<ReactNode>();
  const verdictsOn = (account: string, usage: string): ReactNode =>
    Object.entries(VERDICTS).map(([type, action]) => {
      const form = forms.find((each) => each.type === type);
      const title = `${action} ${usage}`;
      const options = { title, action, given: { account, usage }, omit: ['at'], previewed: type === 'reverse-usage' };
      return (
        form && (
          <button
            key={type}
            className="link"
            aria-label={title}
            onClick={() => setDialog(<CommandForm form={form} {...options} onClose={() => setDialog(undefined)} />)}
          >
            {action}
          </button>
        )
      );
    });
  const table = (
    <List
      label="Possible duplicates"
      list={list}
      empty={<Empty title="No records look alike" />}
      columns={[
        {
          title: 'Usage',
          cell: (alike) => (
            <>
              {withAccount && (
                <div>
                  <AccountLink account={alike.account} />
                </div>
              )}
              {titleOf(alike.service)}, {quantityText(alike)}
              <span className="sub">{timeText(alike.at)}</span>
            </>
          ),
        },
        {
          title: 'Records, in order of arrival',
          cell: ({ account, records, unit }) =>
            records.map(({ id, cost, sim }) => (
              <div key={id} className="row between">
                <span>
                  {id} <small>{[moneyText(cost, unit), sim].filter(Boolean).join(' · ')}</small>
                </span>
                <span className="buttons">{verdictsOn(account, id)}</span>
              </div>
            )),
        },
      ]}
    />
  );
  return [table, dialog];
}

export function DuplicatesPage(): ReactNode {
  const [table, dialog] = useDuplicates(useList('/possible-duplicates'), true);
  return (
    <Page title="Possible duplicates" about={ABOUT}>
      <SuspenseTabs />
      <Card>{table}</Card>
      {dialog}
    </Page>
  );
}

/** Nothing, unless the account has some and the key may see them. */
export function AccountDuplicates({ account }: { account: string }): ReactNode {
  return useIsStaff() && <DuplicatesCard account={account} />;
}

function DuplicatesCard({ account }: { account: string }): ReactNode {
  const list = useList<PossibleDuplicate>('/possible-duplicates', { account, limit: 3 });
  const [table, dialog] = useDuplicates(list, false);
  return (
    <>
      {list.data?.[0]?.account === account && (
        <Card title="Possible duplicates" about={ABOUT}>
          {table}
        </Card>
      )}
      {dialog}
    </>
  );
}
