import { type ReactNode, useState } from 'react';
import type { Form } from '../api/types';
import { CommandForm } from '../forms/command-form';
import { Menu } from '../forms/menu';
import { useForms } from '../shell/me';
import { Card } from '../ui/card';
import { Page } from '../ui/page';

const GROUPS: Record<Form['subject'], [title: string, about: string]> = {
  ledger: ['The whole ledger', 'These apply to every distributor.'],
  distributor: ['A distributor', 'Its own page offers these where they apply.'],
  account: ['An account', 'Its own page offers these too, with the choices of its plan.'],
};

/** Every command that the key may send, so that one which no page has a place for can still be found. */
export function CommandsPage(): ReactNode {
  const forms = useForms();
  const [chosen, choose] = useState<Form>();
  return (
    <Page title="Commands" about="Everything that can be sent to the ledger.">
      {Object.entries(GROUPS).map(([subject, [title, about]]) => (
        <Card key={subject} title={title} about={about} padded>
          <Menu<Form> items={forms.filter((form) => form.subject === subject)} onChoose={choose} />
        </Card>
      ))}
      {chosen && <CommandForm form={chosen} onClose={() => choose(undefined)} />}
    </Page>
  );
}
