/** An issued invoice or credit note as Peppol BIS Billing 3, in UBL 2.1. The order of the elements is the schema's. */
import { lastDayOf } from '../../../../domain/calendar';
import { buyerOf } from '../../../../domain/invoices/drafting';
import type { Invoice, InvoiceLine, TaxRow } from '../../../../domain/invoices/invoice';
import type { Item } from '../../../../domain/invoices/items';
import { type Buyer, type Seller, sellerAt } from '../../../../domain/invoices/parties';
import { dueDayOf } from '../../../../domain/invoices/receivable';
import { rounded } from '../../../../domain/invoices/totals';
import { NO_TAX_BECAUSE, noteOn, remarksOn, titleOf, totalRowsOf } from '../../../../domain/invoices/wording';
import { type Amount, type Decimal, ZERO, decimal, formatAmount, placesOf, sum } from '../../../../domain/money';
import { Refusal } from '../../../../domain/refusal';
import { type Xml, element, xmlOf } from '../../../../infra/documents/xml';
import type { Ledger } from '../../ledger/ledger';
import { listDistributors } from '../distributors';
import { VAT, completed, lackedBy, partyXml } from './ubl-parties';

const SCHEMAS = 'urn:oasis:names:specification:ubl:schema:xsd';
const CATEGORY_CODES = { 'zero-rated': 'Z', exempt: 'E', 'reverse-charge': 'AE', export: 'G' } as const;
const UNIT_CODES = { MB: '4L', month: 'MON' } as const;

const refuse = (invoice: Invoice, why: string): Refusal =>
  new Refusal('invalid-command', `${titleOf(invoice).toLowerCase()} cannot be written as UBL: ${why}`);

export async function invoiceUbl(ledger: Ledger, invoice: Invoice): Promise<string | Refusal> {
  const { issuedOn, currency, distributor } = invoice;
  if (invoice.status !== 'issued' || issuedOn === null) return refuse(invoice, 'issue it first');
  if (placesOf(currency) > 2)
    return refuse(invoice, `Peppol allows two decimal places, and ${currency} has ${placesOf(currency)}`);
  const presentSeller = sellerAt((await ledger.facts()).sellers, Infinity) ?? invoice.seller;
  const presentBuyer = (await listDistributors(ledger)).find((each) => each.distributor === distributor);
  if (!presentSeller || !presentBuyer) return refuse(invoice, 'no seller is set: use set-seller');
  const seller = completed(invoice.seller, presentSeller);
  const buyer = completed(invoice.buyer ?? { name: invoice.name }, buyerOf(presentBuyer));
  const [sellerLacks, buyerLacks] = [lackedBy(seller, true), lackedBy(buyer, buyer.taxCategory === 'reverse-charge')];
  if (sellerLacks.length > 0) return refuse(invoice, `the seller needs ${sellerLacks.join(' and ')}: use set-seller`);
  if (buyerLacks.length > 0)
    return refuse(invoice, `distributor "${distributor}" needs ${buyerLacks.join(' and ')}: use amend-distributor`);
  return xmlOf(new Document({ ...invoice, issuedOn }, seller, buyer).root());
}

interface Row {
  id: string;
  line: InvoiceLine;
  item: Item;
  rate: Amount;
  net: Decimal;
}

class Document {
  private readonly isCredit: boolean;
  private readonly taxes: TaxRow[];

  constructor(
    private readonly invoice: Invoice & { issuedOn: string },
    private readonly seller: Seller,
    private readonly buyer: Buyer,
  ) {
    const { type, taxes, taxRate: rate, net, tax } = invoice;
    this.isCredit = type === 'credit-note';
    this.taxes = taxes ?? [{ rate, net, tax, discount: '0' }];
  }

  root(): Xml {
    const { invoice, isCredit, taxes } = this;
    const { number, month, currency, lines, voids, replaces, corrects = [], taxInYen } = invoice;
    const name = isCredit ? 'CreditNote' : 'Invoice';
    const rows = this.rows();
    const firstMonth = lines.reduce((first, line) => (line.month < first ? line.month : first), month);
    const preceding = voids === undefined ? [...(replaces === undefined ? [] : [replaces]), ...corrects] : [voids];
    const content = [
      element('cbc:CustomizationID', 'urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0'),
      element('cbc:ProfileID', 'urn:fdc:peppol.eu:2017:poacc:billing:01:1.0'),
      element('cbc:ID', `${number}`),
      element('cbc:IssueDate', invoice.issuedOn),
      !isCredit && element('cbc:DueDate', dueDayOf(invoice)),
      element(`cbc:${name}TypeCode`, isCredit ? '381' : '380'),
      element('cbc:Note', remarksOn(isCredit ? { ...invoice, due: '0' } : invoice).join(' ')),
      element('cbc:DocumentCurrencyCode', currency),
      taxInYen && element('cbc:TaxCurrencyCode', 'JPY'),
      element('cbc:BuyerReference', invoice.distributor),
      period(firstMonth, month),
      preceding.map((cited) =>
        element('cac:BillingReference', [element('cac:InvoiceDocumentReference', [element('cbc:ID', `${cited}`)])]),
      ),
      element('cac:AccountingSupplierParty', [partyXml(this.seller)]),
      element('cac:AccountingCustomerParty', [partyXml(this.buyer)]),
      this.payment(),
      taxes.map((row) => this.discount(row)),
      element('cac:TaxTotal', [this.money('TaxAmount', invoice.tax), taxes.map((row) => this.taxSubtotal(row))]),
      taxInYen && element('cac:TaxTotal', [this.money('TaxAmount', taxInYen, 'JPY')]),
      this.monetaryTotal(rows),
      rows.map((row) => this.line(row)),
    ];
    return element(name, content, {
      xmlns: `${SCHEMAS}:${name}-2`,
      'xmlns:cac': `${SCHEMAS}:CommonAggregateComponents-2`,
      'xmlns:cbc': `${SCHEMAS}:CommonBasicComponents-2`,
    });
  }

  /** A credit note gives what it credits as positive. */
  private signed(amount: Decimal | Amount): Decimal {
    return sum([amount]).times(this.isCredit ? -1 : 1);
  }

  private money(name: string, amount: Decimal | Amount, currencyID = this.invoice.currency): Xml {
    return element(`cbc:${name}`, formatAmount(this.signed(amount), currencyID), { currencyID });
  }

  private netOf(amount: Decimal | Amount): Decimal {
    const { vatIncluded, currency } = this.invoice;
    return vatIncluded === null
      ? sum([amount])
      : rounded(sum([amount]).times(100).div(decimal(vatIncluded).plus(100)), currency);
  }

  /** A row for each item. Where prices include VAT, each is the step in a rounded running sum, so that they add up. */
  private rows(): Row[] {
    const { lines, vatIncluded, taxRate, net, discount = '0' } = this.invoice;
    let [gross, before] = [ZERO, ZERO];
    const rows = lines.flatMap((line) =>
      (line.items ?? []).map((item, index, items): Row => {
        const step = this.netOf((gross = gross.plus(item.amount))).minus(before);
        before = before.plus(step);
        const id = items.length > 1 ? `${line.line}.${index + 1}` : `${line.line}`;
        return { id, line, item, rate: vatIncluded ?? line.taxRate ?? taxRate, net: step };
      }),
    );
    const last = rows.at(-1);
    if (last) last.net = last.net.plus(sum([net, this.netOf(discount)]).minus(before));
    return rows;
  }

  private category(name: string, rate: Amount, withReason = false): Xml {
    const why = Number(rate) === 0 ? (this.buyer.taxCategory ?? 'zero-rated') : undefined;
    return element(name, [
      element('cbc:ID', why ? CATEGORY_CODES[why] : 'S'),
      element('cbc:Percent', rate),
      withReason && why && why !== 'zero-rated' && element('cbc:TaxExemptionReason', NO_TAX_BECAUSE[why]),
      VAT,
    ]);
  }

  private payment(): Xml {
    const { invoice, seller, isCredit } = this;
    const owed = totalRowsOf(invoice).at(-1);
    const terms = [
      invoice.payableIn && `${owed?.label}: ${owed?.amount.replace('-', '')} ${invoice.payableIn}.`,
      isCredit ? 'The credit is set against what is outstanding.' : `Due by ${dueDayOf(invoice)}.`,
      !isCredit && seller.paymentDetails?.replace(/\r?\n/g, ', '),
    ];
    const account = seller.bankAccount?.replaceAll(' ', '');
    return [
      account &&
        element('cac:PaymentMeans', [
          element('cbc:PaymentMeansCode', '30'),
          element('cbc:PaymentID', `${invoice.number}`),
          element('cac:PayeeFinancialAccount', [element('cbc:ID', account)]),
        ]),
      element('cac:PaymentTerms', [element('cbc:Note', terms.filter(Boolean).join(' '))]),
    ];
  }

  private discount({ rate, discount }: TaxRow): Xml {
    if (Number(discount) === 0) return undefined;
    return element('cac:AllowanceCharge', [
      element('cbc:ChargeIndicator', 'false'),
      element('cbc:AllowanceChargeReasonCode', '95'),
      element('cbc:AllowanceChargeReason', 'Discount'),
      this.money('Amount', this.netOf(discount)),
      this.category('cac:TaxCategory', rate),
    ]);
  }

  private taxSubtotal({ rate, net, tax }: TaxRow): Xml {
    return element('cac:TaxSubtotal', [
      this.money('TaxableAmount', net),
      this.money('TaxAmount', tax),
      this.category('cac:TaxCategory', rate, true),
    ]);
  }

  private monetaryTotal(rows: readonly Row[]): Xml {
    const { net, total, discount = '0', settled, due } = this.invoice;
    return element('cac:LegalMonetaryTotal', [
      this.money('LineExtensionAmount', sum(rows.map((row) => row.net))),
      this.money('TaxExclusiveAmount', net),
      this.money('TaxInclusiveAmount', total),
      this.taxes.some((row) => Number(row.discount) !== 0) && this.money('AllowanceTotalAmount', this.netOf(discount)),
      Number(settled) !== 0 && this.money('PrepaidAmount', settled),
      this.money('PayableAmount', due),
    ]);
  }

  /** No price may be negative, so the quantity has the sign. One that does not divide evenly is for the whole quantity. */
  private line({ id, line, item, rate, net }: Row): Xml {
    const { currency: currencyID } = this.invoice;
    const [count, unitCode] = [decimal(item.quantity).abs(), item.unit ? UNIT_CODES[item.unit] : 'C62'];
    const each = net.abs().div(count);
    const isEven = each.decimalPlaces() <= 8;
    const quantity = count.times(this.signed(net).lt(0) ? -1 : 1);
    return element(this.isCredit ? 'cac:CreditNoteLine' : 'cac:InvoiceLine', [
      element('cbc:ID', id),
      element('cbc:Note', noteOn(this.invoice, line)),
      element(this.isCredit ? 'cbc:CreditedQuantity' : 'cbc:InvoicedQuantity', quantity.toFixed(), { unitCode }),
      this.money('LineExtensionAmount', net),
      period(line.month, line.month),
      element('cac:Item', [
        element('cbc:Name', item.description),
        this.category('cac:ClassifiedTaxCategory', rate),
        line.account &&
          element('cac:AdditionalItemProperty', [element('cbc:Name', 'Account'), element('cbc:Value', line.account)]),
      ]),
      element('cac:Price', [
        element('cbc:PriceAmount', formatAmount(isEven ? each : net.abs(), currencyID), { currencyID }),
        !isEven && element('cbc:BaseQuantity', count.toFixed(), { unitCode }),
      ]),
    ]);
  }
}

const period = (first: string, last: string): Xml =>
  element('cac:InvoicePeriod', [element('cbc:StartDate', `${first}-01`), element('cbc:EndDate', lastDayOf(last))]);
