import { active, call, opened, testServer } from '../../http/rig';
import { ADDRESSED, amend, issue, load, pay, rateOn, seller, voiding } from './support';

async function billed() {
  const rig = await testServer({ today: '2006-09-10' });
  await rig.given(
    seller(),
    amend('2006-01-02', ADDRESSED),
    active('ours'),
    active('theirs', '200', 'dp-2'),
    opened('units', 'bgan-units'),
    opened('camp', 'bgan-units', 'dp-2'),
  );
  await rig.given(
    call('ours', '2006-09-02'),
    pay('2006-06-01', '100', 'RUB', 'ref-1'),
    load('2006-06-02', 'bgan-50'),
    rateOn('2006-07-01', '100'),
    rateOn('2006-09-10', '90'),
  );
  await rig.given(
    issue('2006-06', {}, '2006-07-01'),
    pay('2006-07-05', '5', 'USD', 'ours'),
    pay('2006-07-05', '7', 'USD', 'theirs', { distributor: 'dp-2' }),
  );
  return rig;
}

test('the API gives what is owed, the month end and every document', async () => {
  const { operator, given } = await billed();
  expect(await operator.list('/v1/distributor-figures')).toMatchObject([
    {
      distributor: 'dp-1',
      accounts: 2,
      thisMonth: [{ amount: '1.05' }],
      receivables: [{ overdue: '13130.00' }, { outstanding: '40.00' }],
    },
    { distributor: 'dp-2', receivables: [{ outstanding: '-7.00' }] },
  ]);
  expect(await operator.list('/v1/receivables?asOf=2006-07-04&distributor=dp-1')).toMatchObject([
    { currency: 'RUB' },
    { outstanding: '45.00', overdue: '0.00' },
  ]);
  expect(await operator.list('/v1/months/2006-06/invoices')).toMatchObject([
    { refusal: { code: 'already-issued' } },
    { refusal: null, estimates: [{ total: '45.00' }] },
  ]);
  expect((await operator.read('/v1/distributors/dp-1/invoices/2')).lines).toMatchObject([
    { advances: [{ reference: 'ref-1', worth: '1.00' }] },
  ]);
  expect(await operator.read('/v1/accounts/units/pro-forma?vouchers=bgan-50:2,bgan-0')).toMatchObject({
    total: '308.70',
    payable: '27783.00',
  });

  const files = {
    '/v1/distributors/dp-1/invoices/1?format=ubl': /^<\?xml[^]*<cbc:ID>1</,
    '/v1/distributors/dp-1/statement?format=pdf': /^%PDF/,
    '/v1/months/2006-06/balances?format=csv': /2006-06,dp-1,bgan-units,units,0.00,50.00/,
    '/v1/accounts/units/pro-forma?vouchers=bgan-50&format=pdf': /^%PDF/,
  };
  for (const [path, text] of Object.entries(files)) expect((await operator.get(path)).text).toMatch(text);
  expect(await operator.get('/v1/distributors/dp-2/invoices/2006-06_USD?format=ubl')).toMatchObject({
    status: 400,
    text: expect.stringContaining('issue it first'),
  });

  await given(voiding(1, '2006-09-10'));
  const month = await operator.list('/v1/distributors/dp-1/invoices?month=2006-06');
  expect(month.map(({ id, paymentStatus }) => `${id} ${paymentStatus}`)).toEqual([
    '1 void',
    '2 overdue',
    '3 credit',
    '2006-06_USD undefined',
  ]);
});

test("a distributor's key sees only its own", async () => {
  const { distributor } = await billed();
  for (const path of [
    '/v1/receivables',
    '/v1/payments',
    '/v1/distributor-figures',
    '/v1/months/2006-06/balances',
    '/v1/distributors/dp-1/statement',
  ]) {
    expect([path, ...new Set((await distributor.list(path)).map((row) => row.distributor))]).toEqual([path, 'dp-1']);
    if (!path.includes('dp-1')) expect(await distributor.list(`${path}?distributor=dp-2`)).toEqual([]);
  }
  const statuses = {
    '/v1/distributors/dp-2/statement': 404,
    '/v1/accounts/camp/pro-forma?vouchers=bgan-50': 404,
    '/v1/accounts/units/pro-forma?vouchers=bgan-50@1': 403,
    '/v1/months/2006-06/invoices': 403,
  };
  for (const [path, status] of Object.entries(statuses))
    expect([path, (await distributor.get(path)).status]).toEqual([path, status]);
  expect((await distributor.send(pay('2006-09-01', '5', 'USD', 'mine'))).status).toBe(403);
});
