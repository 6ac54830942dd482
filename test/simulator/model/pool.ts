import { type Command, MB, addMonths, addTo, codes, daysInMonth, down, firstOfMonth, lastOfMonth } from './basics';
import { Life } from './life';
import type { Use } from './tariffs';

const [GB, TB] = [1024 * MB, 1024 * 1024 * MB];
const ANNUAL = 'softbank-10tb-annual';

/** Bytes, and yen. A pack's name begins with its network. */
export const PACKS: Record<string, [number, number]> = {
  'softbank-10gb': [10 * GB, 4000],
  'softbank-1tb': [TB, 150_000],
  'softbank-10tb': [10 * TB, 900_000],
  [ANNUAL]: [10 * TB, 900_000],
  'docomo-10gb': [10 * GB, 38_500],
  'docomo-1tb': [TB, 1_250_000],
  'kddi-10gb': [10 * GB, 11_000],
  'kddi-1tb': [TB, 350_000],
};
export const YEN_PER_EXCESS_MB: Record<string, number> = { softbank: 6, docomo: 58, kddi: 17 };

const networkOf = (pack: string) => pack.split('-')[0];

export class Pool extends Life {
  private readonly packs = new Map<string, { pack: string; bought: number }>();
  private capacity: Record<string, number> = {};
  private used: Record<string, number> = {};

  protected startDay() {
    if (!this.isFirstOfMonth()) return;
    for (const [network, bytes] of Object.entries(this.used)) {
      const excess = Math.max(0, bytes - (this.capacity[network] ?? 0));
      this.charge('excess', Math.ceil(excess / MB) * YEN_PER_EXCESS_MB[network] * 100, this.today - 1);
    }
    [this.capacity, this.used] = [{}, {}];
    for (const { pack } of this.packs.values()) this.provide('pack', pack);
  }

  protected objectionsOfFamily({ type, pack, resource }: Command) {
    const status = { 'wrong-status': this.is('deactivated') };
    if (type === 'buy-pack') return codes({ ...status, 'resource-exists': this.packs.has(resource) });
    if (type === 'cancel-pack') return codes({ ...status, 'unknown-resource': !this.packs.has(resource) });
    if (type !== 'add-capacity') return ['not-on-plan'];
    const hasPack = [...this.packs.values()].some((running) => networkOf(running.pack) === networkOf(pack));
    return codes({ ...status, 'unknown-pack': pack === ANNUAL, 'no-pack': !hasPack });
  }

  protected carryOut({ type, pack, resource }: Command) {
    const { today } = this;
    if (type === 'add-capacity') this.provide('extra-pack', pack);
    if (type === 'cancel-pack') this.cancel(resource);
    if (type === 'deactivate') for (const name of [...this.packs.keys()]) this.cancel(name);
    if (type !== 'buy-pack') return;
    this.packs.set(resource, { pack, bought: today });
    this.provide('pack', pack, lastOfMonth(today) - today + 1);
    this.status = 'active';
  }

  use({ usage: { network }, quantity }: Use) {
    if (network !== undefined) addTo(this.used, network, quantity);
  }

  figures() {
    const networks = Object.keys({ ...this.capacity, ...this.used }).map((network) => [
      network,
      { capacityBytes: this.capacity[network] ?? 0, usedBytes: this.used[network] ?? 0 },
    ]);
    return { networks: Object.fromEntries(networks) };
  }

  private provide(kind: string, pack: string, days = daysInMonth(this.today)) {
    const [bytes, yen] = PACKS[pack].map((whole) => down([whole, days], daysInMonth(this.today)));
    addTo(this.capacity, networkOf(pack), bytes);
    this.charge(kind, yen * 100);
  }

  private cancel(resource: string) {
    const { pack, bought } = this.packs.get(resource)!;
    this.packs.delete(resource);
    if (pack !== ANNUAL) return;
    for (let month = 1; month <= 12; month++)
      if (addMonths(firstOfMonth(bought), month) > this.today) this.charge('termination-fee', PACKS[pack][1] * 100);
  }
}
