import { Sender } from '../../../../infra/kafka/sender';
import { listAlerts } from '../../../../services/core/reports/alerts';
import type { TestKafka } from '../../../support/kafka';
import { rigTest, until, usage } from '../rig';

const publish = true;
const at = '2006-07-05T00:00:00Z';

export function alertsSuite(kafka: TestKafka) {
  rigTest(kafka, "each is published once, as a CloudEvent, in its account's order", async (rig) => {
    const call = usage('long', { service: 'voice', destination: 'fixed', seconds: 60_000 });
    await rig.send([{ value: JSON.stringify(call) }]);
    await rig.drain({ publish });
    await rig.ledger.rebuild();
    await rig.apply({ id: 'credit', type: 'adjust-balance', at, account: 'sim-1', amount: '5', reason: 'goodwill' });
    await rig.drain({ publish });

    const alerts = [];
    for await (const alert of listAlerts(rig.ledger)) alerts.push(alert);
    expect(alerts.map(({ kind }) => kind)).toEqual(['balance-empty', 'balance-restored']);
    expect((await rig.read('alerts')).map(({ key, json }) => ({ key, ...json }))).toMatchObject(
      alerts.map((data) => ({
        key: 'sim-1',
        specversion: '1.0',
        id: data.id,
        type: `airledger.${data.kind}`,
        time: data.at,
        data,
      })),
    );
  });

  rigTest(kafka, 'a worker that may not write them goes on billing', async (rig) => {
    const { send } = Sender.prototype;
    const denied = Object.assign(new Error('Not authorized'), { type: 'TOPIC_AUTHORIZATION_FAILED' });
    const spy = jest.spyOn(Sender.prototype, 'send').mockImplementation(function (this: Sender, messages) {
      return this.topic === rig.topics.alerts ? Promise.reject(denied) : send.call(this, messages);
    });
    try {
      await rig.apply({ id: 'stop', type: 'suspend', at, account: 'sim-1' });
      await rig.start({ publish });
      await until('it says so', () => rig.logs.some(({ msg }) => msg === 'alerts will not be published'));
      await rig.sendUsage('one');
      await until('it is billed', async () => (await rig.billed()).length === 1);
    } finally {
      spy.mockRestore();
    }
  });
}
