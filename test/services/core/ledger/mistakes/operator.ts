/** An operator who knows what really happened, and has only the ledger's answers to go by in putting it right. */
import { type Command, timeOf } from '../../../../simulator/model/basics';
import type { Random } from '../../../../simulator/random';
import type { TestLedger } from '../../../../support/ledger';

/** What happened, if anything did, and what stands for it in the ledger, if anything does. */
interface Item {
  truth?: Command;
  entered?: Command;
  isRight: boolean;
}

const reason = 'keyed in wrongly';
const instantOf = ({ truth, entered }: Item) => timeOf(truth ?? entered!);

export class Operator {
  private readonly items: Item[] = [];
  private count = 0;

  constructor(
    private readonly ledger: TestLedger,
    private readonly random: Random,
    private readonly note: (what: string) => void,
  ) {}

  /** Whether `typed` got in. A slip made earlier may keep out a command that is typed correctly. */
  async keyIn(truth: Command | undefined, typed: Command | undefined) {
    const item: Item = { truth, isRight: !truth };
    this.items.push(item);
    return typed !== undefined && (await this.enter(item, typed, typed === truth)).isIn;
  }

  /** Tries some of what is wrong, in any order. Much is refused until something else has been put right. */
  async mendSome(percent: number) {
    for (const wrong = this.wrong(); wrong.length > 0;) {
      const [item] = wrong.splice(this.random.below(wrong.length), 1);
      if (!item.isRight && this.random.chance(percent)) await this.mend(item);
    }
  }

  /** What any order has not mended: a SIM's later moves are taken back to make room, and all is entered oldest first. */
  async mendTheRest() {
    for (let round = 0; round < 20 && this.wrong().length > 0; round++) {
      const from = Math.min(...this.wrong().flatMap((item) => [instantOf(item), timeOf(item.entered ?? item.truth!)]));
      const attached = this.items.filter(({ entered }) => entered?.type === 'attach-sim' && timeOf(entered) >= from);
      for (const item of attached.sort((a, b) => timeOf(b.entered!) - timeOf(a.entered!))) await this.takeBack(item);
      for (const item of this.wrong())
        if (item.entered && item.entered.type !== 'rate-usage') await this.takeBack(item);
      for (const item of this.items
        .filter(({ truth, entered }) => truth ?? entered)
        .sort((a, b) => instantOf(a) - instantOf(b)))
        if (!item.isRight) await this.mend(item);
    }
    expect(this.wrong()).toEqual([]);
  }

  private wrong() {
    return this.items.filter(({ isRight }) => !isRight);
  }

  private async mend(item: Item): Promise<void> {
    const { random } = this;
    const { truth, entered } = item;
    if (!truth || (entered && entered.account !== truth.account)) return this.takeBack(item);
    if (truth.type === 'rate-usage') return this.mendRecord(item, truth);
    const way = entered
      ? { replaces: entered.id, reason }
      : truth.type === 'open-account'
        ? {}
        : { backdate: true, reason };
    const at = entered?.at === truth.at && random.chance(50) ? undefined! : truth.at;
    const { dependents } = await this.enter(item, { ...truth, ...way, id: this.newId(), at }, true);
    if (!dependents) return;
    const obstacle = entered ? item : this.standingAs(dependents[0]);
    await this.takeBack(obstacle);
    if (!obstacle.entered) await this.mend(item);
  }

  private async mendRecord(item: Item, truth: Command) {
    const { entered } = item;
    const way = !entered ? 'send' : truth.sim ? 'amend' : this.random.pick(['amend', 'replace', 'forget']);
    if (way === 'forget') {
      const { account, id: usage } = entered!;
      const { status } = await this.send({
        id: this.newId(),
        type: 'reverse-usage',
        account,
        usage,
        reason,
        forget: true,
      });
      if (status === 'accepted') item.entered = undefined;
    } else if (way === 'replace')
      await this.enter(item, { ...truth, id: this.newId(), replaces: entered!.id, reason }, true);
    else await this.enter(item, way === 'amend' ? { ...truth, amendment: 1 } : truth, true);
  }

  private async takeBack(item: Item) {
    if (!item.entered) return;
    const { account, id: command } = item.entered;
    const reversal = { id: this.newId(), type: 'reverse-command', account, command, reason };
    const { status, dependents = [] } = await this.send(reversal);
    const isDone =
      status === 'accepted' ||
      (dependents.length > 0 && (await this.send({ ...reversal, cascade: true })).status === 'accepted');
    if (!isDone) return;
    for (const gone of [item, ...dependents.map((id) => this.standingAs(id))])
      [gone.entered, gone.isRight] = [undefined, !gone.truth];
  }

  /** A record that waits in suspense for its account or SIM is as good as in: it must go through by itself. */
  private async enter(item: Item, command: Command, isRight: boolean) {
    const { status, code, dependents } = await this.send(command);
    const isWaiting = command.type === 'rate-usage' && !command.replaces && /^unknown-(sim|account)/.test(code ?? '');
    const isIn = status === 'accepted' || isWaiting;
    if (isIn) [item.entered, item.isRight] = [{ ...command, at: command.at ?? item.truth!.at }, isRight];
    return { isIn, dependents };
  }

  private async send(command: Record<string, unknown>) {
    const [result] = await this.ledger.send(command);
    const ways = ['replaces', 'backdate', 'cascade', 'amendment', 'forget'].filter((way) => command[way]);
    for (const what of result.code ? [result.code] : ways) this.note(what);
    return result as typeof result & { dependents?: string[] };
  }

  private standingAs(id: string) {
    return this.items.find(({ entered }) => entered?.id === id)!;
  }

  private newId() {
    return `fix-${++this.count}`;
  }
}
