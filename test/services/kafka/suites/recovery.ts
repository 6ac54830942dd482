import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createKey, listKeys, revokeKey } from '../../../../services/core/access/keys';
import { Ledger } from '../../../../services/core/ledger/ledger';
import { airledger } from '../../../support/cli';
import type { TestKafka } from '../../../support/kafka';
import { tempFolder } from '../../../support/ledger';
import { type Rig, opening, rigTest, until, usage } from '../rig';

const PINS = ['1111222233334444', '5555666677778888'];

const kafkaFlags = ({ settings }: Rig) => ['--brokers', settings.brokers, '--topic-prefix', settings.topicPrefix];

async function run(db: string, ...args: string[]) {
  const result = await airledger([...args, '--db', db, '--json']);
  if (result.status !== 0) throw new Error(`${args[0]} failed: ${result.stderr}${result.stdout}`);
  return result.json();
}

export function recoverySuite(kafka: TestKafka) {
  rigTest(
    kafka,
    'the drill: a store that is destroyed after a backup under load comes back with the same seal',
    async (rig) => {
      const at = '2006-07-20T00:00:00Z';
      const topUp = (id: string, pin: string) => ({ id, type: 'top-up', at, account: 'sim-1', pin });
      await rig.apply(
        { id: 'pins', type: 'register-pins', distributor: 'acme', amount: 500, currency: 'USD', pins: PINS },
        ...opening('sim-2'),
      );
      const { key } = (await createKey(rig.ledger, { role: 'producer' }, 'test')) as any;
      const worker = await rig.start({ publish: true });

      const safe = tempFolder();
      let [sent, isBackedUp] = [0, false];
      const backup = run(rig.folder, 'backup', join(safe, 'backup.jsonl.gz')).finally(() => (isBackedUp = true));
      for (let round = 0; round < 400 && !isBackedUp; round++)
        await rig.send(
          Array.from({ length: 5 }, () => ({
            value: JSON.stringify(usage(`r-${++sent}`, { account: `sim-${1 + (sent % 2)}` })),
          })),
        );
      await backup;
      await rig.sendUsage('after the backup');
      await until('all is billed', async () => (await rig.billed()).length === sent + 1);
      await rig.apply(...PINS.map((pin, index) => topUp(`top-${index}`, pin)), {
        id: 'june',
        type: 'issue-invoice',
        distributor: 'acme',
        month: '2006-06',
      });
      await revokeKey(rig.ledger, key, 'test');
      await worker.stop();
      await rig.drain({ publish: true });
      await rig.ledger.close();
      const [{ seal }] = await run(rig.folder, 'seal');
      copyFileSync(join(rig.folder, 'pin.key'), join(safe, 'pin.key'));
      rmSync(rig.folder, { recursive: true });

      await run(rig.folder, 'restore', join(safe, 'backup.jsonl.gz'));
      copyFileSync(join(safe, 'pin.key'), join(rig.folder, 'pin.key'));
      const [recovered] = await run(rig.folder, 'recover', ...kafkaFlags(rig));
      expect(recovered).toMatchObject({ status: 'recovered', seal });
      expect(recovered.recovered).toBeGreaterThan(5);

      rig.ledger = await Ledger.open({ db: rig.folder });
      expect(await rig.ledger.apply([{ input: topUp('again', PINS[0]) }], { sender: 'test' })).toMatchObject([
        { code: 'pin-used' },
      ]);
      expect(await listKeys(rig.ledger)).toMatchObject([{ key, revokedAt: expect.any(String) }]);
      await rig.sendUsage('after the recovery');
      await rig.drain({ publish: true, group: `${rig.settings.group}-new` });
      expect(await rig.billed()).toHaveLength(sent + 2);
      const last = (await rig.read('events')).find(({ json }) => json.data.command?.id === 'after the recovery');
      expect(last!.json.id).toMatch(/^account-sim-1\/\d+@\w+$/);
    },
  );

  rigTest(kafka, 'consume sets a damaged account aside, says so, keeps its usage and bills the rest', async (rig) => {
    await rig.apply(...opening('sim-2'));
    await rig.ledger.close();
    rig.ledger = await Ledger.open({ db: rig.folder });
    await rig.ledger.log.append([
      {
        stream: 'account-sim-2',
        expected: 1,
        events: [{ type: 'usage-rated', data: '{"v":1,"str', hash: '0'.repeat(64) }],
      },
    ]);
    await rig.send(
      ['sim-2', 'sim-1'].map((account) => ({ value: JSON.stringify(usage(account, { account })), partition: 0 })),
    );

    const { status, stderr } = await airledger([
      'consume',
      ...kafkaFlags(rig),
      '--group',
      rig.settings.group,
      '--db',
      rig.folder,
      '--drain',
    ]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('account-sim-2') });
    expect((await rig.stored()).filter(({ data }) => data.includes('"id":"sim-1"')).map(({ type }) => type)).toEqual([
      'usage-rated',
    ]);
    expect(await rig.events('usage-suspended')).toMatchObject([{ record: { account: 'sim-2' } }]);
  });
}
