/** A worked example with an account of each family, and what the stores' tests need to run a ledger. */
import type { StoreAddress } from '../../infra/store';
import { Ledger, type LedgerOptions } from '../../services/core/ledger/ledger';

export const PIN = '7000000000000001';

export const openLedger = (address: StoreAddress, options: LedgerOptions = {}) =>
  Ledger.open(address, { pinKey: 'a key for tests, and no secret', ...options });

/** Each command's status, or its code if it was refused. */
export async function apply(ledger: Ledger, commands: readonly object[]) {
  const results = await ledger.apply(
    commands.map((input) => ({ input })),
    { sender: 'test' },
  );
  return results.map(({ status, code }) => code ?? status);
}

/** Every row of a read model, once they are current. */
export async function rowsOf(ledger: Ledger, table: string): Promise<any[]> {
  const { query } = await ledger.current();
  const rows = await query
    .selectFrom(table as never)
    .selectAll()
    .execute();
  return rows.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

const on = (day: string, type: string, fields: object) => ({
  id: `${type}-${day}`,
  type,
  at: `2024-${day}T00:00:00Z`,
  ...fields,
});
const open = (account: string, plan: string, more = {}) =>
  on('01-01', 'open-account', { account, plan, distributor: 'north', ...more });

export const call = (account: string, day: string, seconds: number, destination = 'fixed') =>
  on(day, 'rate-usage', { account, service: 'voice', destination, seconds });
export const topUp = (account: string) => on('03-01', 'top-up', { account, pin: PIN });

export const DISTRIBUTOR = [
  on('01-01', 'register-distributor', { distributor: 'north', name: 'North Sea Comms' }),
  on('01-01', 'register-pins', {
    distributor: 'north',
    amount: '500',
    currency: 'USD',
    pins: [PIN, '7000000000000002'],
  }),
];

/** An active account with 155.00: the start-up PIN of 200, less the fee of 45. */
export const prepaid = (account: string) => [open(account, 'bgan-prepay-4m'), on('01-01', 'activate', { account })];

export const EXAMPLE = [
  ...DISTRIBUTOR,
  ...prepaid('ship'),
  call('ship', '02-01', 6000), // 100 minutes at 1.05
  topUp('ship'),

  open('phone', 'iridium-global', { msisdn: '+79541234567' }),
  on('01-10', 'load-voucher', { account: 'phone', vouchers: [{ voucher: 'iridium-250', price: '20000' }] }),
  call('phone', '01-11', 61), // billed as 80 seconds, at a unit a second

  open('rig', 'bgan-3m'),
  on('04-01', 'activate', { account: 'rig' }),
  call('rig', '04-02', 1200, 'iridium'), // 154.00, of which the allowance takes 95.20

  open('meters', 'data-pack'),
  on('04-01', 'buy-pack', { account: 'meters', pack: 'softbank-10gb', resource: 'main' }),
  on('04-02', 'rate-usage', { account: 'meters', service: 'data', network: 'softbank', bytes: 10_250 * 2 ** 20 }), // 10 MB over

  on('05-01', 'close-period', {}), // 150.00 of the ship's minimum of 200 has counted
  call('ship', '03-10', 1200), // late: 21.00 more, so the shortfall falls from 50.00 to 29.00
];

/** January has 45.00 in dollars and 20,000.00 in roubles: two invoices. */
export const INVOICE = on('05-02', 'issue-invoice', { distributor: 'north', month: '2024-01' });

/** What the example comes to, in hundredths. */
export const BALANCES = { ship: 500_00, phone: 14_920_00 };
export const CHARGES = {
  'ship activation-fee 2024-01': 45_00,
  'ship usage 2024-02': 105_00,
  'ship usage 2024-03': 21_00,
  'ship shortfall 2024-04': 29_00,
  'phone voucher 2024-01': 20_000_00,
  'rig activation-fee 2024-04': 42_00,
  'rig subscription 2024-04': 95_20,
  'rig usage 2024-04': 58_80,
  'meters pack 2024-04': 4000_00,
  'meters excess 2024-04': 60_00,
  'meters pack 2024-05': 4000_00,
};
