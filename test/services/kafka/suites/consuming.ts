import { Sender } from '../../../../infra/kafka/sender';
import { createClient } from '../../../../infra/kafka/client';
import type { TestKafka } from '../../../support/kafka';
import { opening, rigTest, until, usage, withAdmin } from '../rig';

const json = JSON.stringify;
const PIN = '4929183746501827';

export function consumingSuite(kafka: TestKafka) {
  rigTest(
    kafka,
    'a record has its effect once, on whichever partitions and in whichever form it comes',
    async (rig) => {
      const event = { specversion: '1.0', id: 'e', source: '/test', type: 'airledger.rate-usage' };
      const headers = { ce_specversion: '1.0', ce_id: 'e', ce_source: '/test', ce_type: event.type };
      const forms = (id: string) => [
        { partition: 0, value: json(usage(id)) },
        { partition: 1, value: json({ ...event, data: usage(id) }) },
        { partition: 2, value: json(usage(id)), headers },
      ];
      await rig.send([forms('plain')[0]!, forms('structured')[1]!, forms('binary')[2]!, ...forms('thrice')]);

      await rig.drain();

      expect(await rig.billed()).toEqual(['binary', 'plain', 'structured', 'thrice']);
      expect(await rig.metric('messages_total', { status: 'accepted' })).toBe(4);
      expect(await rig.metric('messages_total', { status: 'duplicate' })).toBe(2);

      await rig.drain();
      expect(await rig.metric('messages_total')).toBe(0);
    },
  );

  rigTest(kafka, 'what is refused is kept and reported, without its PIN, and the partition goes on', async (rig) => {
    const topUp = json({ id: 't', type: 'top-up', account: 'sim-1', pin: PIN });
    const adjust = { id: 'a', type: 'adjust-balance', account: 'sim-1', amount: '100', reason: 'a gift' };
    const bad: [Buffer | string | null, string, string][] = [
      [null, 'invalid-command', 'tombstone'],
      ['', 'invalid-command', 'empty'],
      [topUp.slice(0, -2), 'invalid-command', 'JSON'],
      [Buffer.from(topUp, 'utf16le'), 'invalid-command', 'UTF-8'],
      [topUp, 'invalid-command', 'no other command'],
      [json(adjust), 'invalid-command', 'no other command'],
      [json(usage('typo', { pin: PIN })), 'invalid-command', '"pin"'],
      [json(usage('nobody', { account: 'sim-9' })), 'unknown-account', 'sim-9'],
      [json(usage('stream', { service: 'streaming', tier: '64', seconds: 60 })), 'no-rate', 'streaming'],
      ['x'.repeat(900_000), 'invalid-command', ''],
    ];
    await rig.send(bad.map(([value]) => ({ partition: 0, key: PIN, value })));
    await rig.sendUsage('after');

    await rig.drain();

    expect(await rig.billed()).toEqual(['after']);
    const reports = await rig.read('refused');
    expect(reports.map((report) => report.json)).toMatchObject(
      bad.map(([, code, words], offset) => {
        const message = expect.stringContaining(words);
        return { topic: rig.topics.usage, partition: 0, offset: String(offset), code, message };
      }),
    );
    expect([reports[0]!.json.value, reports.at(-1)!.json.truncated]).toEqual([null, true]);
    const sources = (await rig.events('usage-suspended')).map(({ source }) => source);
    expect(sources).toEqual(bad.map((_, offset) => `${rig.topics.usage} partition 0 offset ${offset}`));
    expect(json([reports, await rig.stored(), rig.logs]).replace(/\\+u0000/g, '')).not.toContain(PIN);

    await rig.drain({ group: 'reads-it-all-again' });
    expect(await rig.events('usage-suspended')).toHaveLength(bad.length);

    await rig.apply(...opening('sim-9'));
    expect(await rig.billed()).toEqual(['after', 'nobody']);
  });

  rigTest(kafka, 'the read models follow a running worker unasked', async (rig) => {
    await rig.ledger.current();
    const charges = () => (rig.ledger.readDb.query as any).selectFrom('charges').selectAll().execute();
    const before = json(await charges());
    await rig.start();
    await rig.sendUsage('one');
    await until('the charge shows', async () => json(await charges()) !== before);
    expect(await charges()).toContainEqual(expect.objectContaining({ kind: 'usage' }));
  });

  rigTest(kafka, 'a compacted usage topic is called out', async (rig) => {
    const configEntries = [{ name: 'cleanup.policy', value: 'compact' }];
    const topics = [{ topic: 'compacted.usage', numPartitions: 1, replicationFactor: 1, configEntries }];
    await withAdmin(rig.settings, async (admin) => {
      await admin.createTopics({ topics, waitForLeaders: false });
      await until('it exists', async () =>
        admin.fetchTopicMetadata({ topics: ['compacted.usage'] }).catch(() => false),
      );
    });
    await rig.drain({ topicPrefix: 'compacted' });
    expect(rig.logs).toContainEqual(expect.objectContaining({ level: 50, msg: expect.stringContaining('compacted') }));
  });

  rigTest(kafka, 'more than one request can hold is sent whole and in order', async (rig) => {
    const numbers = Array.from({ length: 5000 }, (_, index) => index);
    const sender = new Sender(createClient(rig.settings), rig.topics.usage);
    const padding = (index: number) => 'é'.repeat(index % 1000 ? index % 150 : 300_000);
    const messages = numbers.map((index) => ({
      key: `ключ-${(index % 7) >> 1}`,
      value: json([index, padding(index)]),
    }));
    await sender.send(messages).finally(() => sender.close());

    const read = await rig.read('usage');
    const byKey = (a: any, b: any) => a.key.localeCompare(b.key);
    expect(read.map(({ key, text }) => ({ key, value: text })).sort(byKey)).toEqual(messages.sort(byKey));
    expect(new Set(read.map(({ key, partition }) => `${key} ${partition}`)).size).toBe(4);
  });
}
