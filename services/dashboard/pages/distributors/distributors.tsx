import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { path, withParams } from '../../api/client';
import { useList } from '../../api/queries';
import type { Distributor } from '../../api/types';
import { monthFromNow, monthText } from '../../format/dates';
import { CommandDialog } from '../../forms/command-dialog';
import { Opener } from '../../forms/opener';
import { useIsOperator } from '../../shell/me';
import { Card } from '../../ui/card';
import { Input } from '../../ui/fields';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';

export function DistributorsPage(): ReactNode {
  const month = monthFromNow(0);
  const add = useIsOperator() && (
    <Opener label="Add a distributor" primary>
      {(close) => (
        <CommandDialog
          title="Add a distributor"
          action="Add"
          done="The distributor is added."
          command={{ type: 'register-distributor' }}
          onClose={close}
        >
          <Input label="Name" name="name" required hint="As it is printed on invoices." />
          <Input label="Short name" name="distributor" required hint="By which commands and files name it." />
          <Input
            label="Tax rate (%)"
            name="taxRate"
            inputMode="decimal"
            placeholder="0"
            hint="Added to prices that exclude tax."
          />
        </CommandDialog>
      )}
    </Opener>
  );
  return (
    <Page title="Distributors" about="Who is invoiced for the accounts’ charges." actions={add}>
      <Card>
        <List
          label="Distributors"
          list={useList<Distributor>('/distributors')}
          empty={<Empty title="There are no distributors yet">Every account belongs to one.</Empty>}
          columns={[
            {
              title: 'Distributor',
              cell: ({ distributor, name }) => (
                <>
                  <Link to={path`/distributors/${distributor}`}>{name}</Link>
                  <span className="sub">{distributor}</span>
                </>
              ),
            },
            {
              title: 'Accounts',
              wide: true,
              cell: ({ distributor }) => <Link to={withParams('/accounts', { distributor })}>List</Link>,
            },
            {
              title: 'Running month',
              wide: true,
              cell: ({ distributor }) => (
                <Link to={path`/distributors/${distributor}/invoices/${month}`}>{monthText(month)} estimate</Link>
              ),
            },
            { title: 'Tax rate', figure: true, cell: ({ taxRate }) => `${taxRate}%` },
          ]}
        />
      </Card>
    </Page>
  );
}
