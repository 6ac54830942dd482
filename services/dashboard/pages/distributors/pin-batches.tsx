import type { ReactNode } from 'react';
import { counted } from '../../../../domain/words';
import { Problem, path, post } from '../../api/client';
import { useList } from '../../api/queries';
import type { IssuedPins, PinBatch } from '../../api/types';
import { countText } from '../../format/figures';
import { CommandButton } from '../../forms/command-button';
import { FormDialog, type Values } from '../../forms/form-dialog';
import { Opener } from '../../forms/opener';
import { useIsOperator } from '../../shell/me';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { save } from '../../ui/download';
import { Input } from '../../ui/fields';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Empty } from '../../ui/states';
import { Day } from '../../ui/time';

function IssuePins({ distributor }: { distributor: string }): ReactNode {
  const send = async ({ count, batch, ...order }: Values, id: string): Promise<ReactNode> => {
    const issued = await post<IssuedPins>(path`/distributors/${distributor}/pin-batches`, {
      ...order,
      count: Number(count),
      batch: batch ?? id,
    }).catch((error: unknown) => {
      if (!(error instanceof Problem && error.code === 'id-conflict')) throw error;
      // Also the answer to sending again after a lost answer, when the batch is live and nobody has its PINs.
      const advice = 'If its PINs never reached you, void it and issue another.';
      throw new Problem(error.status, `The name "${batch ?? id}" is taken by an earlier batch. ${advice}`, error.code);
    });
    const download = (): void =>
      save(new Blob([`${issued.pins.join('\n')}\n`], { type: 'text/plain' }), `${issued.batch}.txt`);
    download();
    return (
      <>
        {counted(issued.pins.length, 'PIN')} made, and saved to your downloads. They cannot be shown again once this is
        closed.{' '}
        <button className="link" onClick={download}>
          Save them again
        </button>
      </>
    );
  };
  return (
    <Opener label="Issue PINs">
      {(close) => (
        <FormDialog
          title="Issue a batch of PINs"
          about="The ledger keeps only their hashes, so you get them once."
          action="Issue"
          send={send}
          onClose={close}
        >
          <Input label="Value of each" name="amount" inputMode="decimal" required />
          <Input label="Currency" name="currency" defaultValue="USD" required />
          <Input label="How many" name="count" type="number" min={1} required />
          <Input label="Batch name" name="batch" hint="Optional." />
        </FormDialog>
      )}
    </Opener>
  );
}

function VoidBatch({ batch: { distributor, batch, unspent } }: { batch: PinBatch }): ReactNode {
  return (
    <CommandButton
      type="void-pins"
      label="Void"
      small
      hidden={unspent === 0}
      title={`Void ${batch}`}
      about={`${counted(unspent, 'unspent PIN')} will stop working, for good.`}
      action="Void"
      done="The batch is void."
      given={{ distributor, batch }}
      omit={['at']}
    />
  );
}

export function PinBatches({ distributor }: { distributor: string }): ReactNode {
  const isOperator = useIsOperator();
  return (
    <Card title="PIN batches" actions={isOperator && <IssuePins distributor={distributor} />}>
      <List
        label="PIN batches"
        list={useList<PinBatch>(path`/distributors/${distributor}/pin-batches`)}
        empty={<Empty title="No PINs have been issued" />}
        columns={[
          { title: 'Batch', cell: ({ batch }) => batch },
          { title: 'Registered', wide: true, cell: ({ registeredAt }) => <Day day={registeredAt} /> },
          { title: 'Status', wide: true, cell: ({ status }) => <Badge status={status} /> },
          { title: 'Value', figure: true, cell: ({ amount, currency }) => <Money amount={amount} unit={currency} /> },
          { title: 'Spent', figure: true, wide: true, cell: ({ spent }) => countText(spent) },
          { title: 'Unspent', figure: true, cell: ({ unspent }) => countText(unspent) },
          isOperator && { title: 'Actions', figure: true, cell: (batch) => <VoidBatch batch={batch} /> },
        ]}
      />
    </Card>
  );
}
