/** What invoices and statements share on paper: the title, the two parties, and a column of facts. */
import { type Buyer, type Seller, countryName, isQualified } from '../../../../domain/invoices/parties';
import { type Cell, type Pdf, WIDTH } from '../../../../infra/documents/pdf';

const HALF = 270;
const LABEL = 95;

export type Fact = readonly [label: string, text: string | null | undefined, isStressed?: boolean];

/** Its name, and then a line for each thing that is known of it. */
export function partyLines(party: Seller | Buyer, isSeller = false): string[] {
  const { name, address, postcode, city, country, taxId } = party;
  const taxLabel = isSeller && isQualified(party) ? 'Registration number (登録番号)' : 'Tax number';
  const lines = [
    name,
    address,
    [postcode, city].filter(Boolean).join(' '),
    country && countryName(country),
    taxId && `${taxLabel} ${taxId}`,
  ];
  return lines.flatMap((line) => (line ? line.split(/\r?\n/) : []));
}

function party(label: string, [name, ...rest]: readonly string[]): Cell[][] {
  if (name === undefined) return [];
  const width = HALF - 20;
  return [
    [{ text: label, width, size: 7.5, bold: true, muted: true }],
    [{ text: name, width, size: 11, bold: true }],
    [{ text: rest.join('\n'), width }],
    [{ text: ' ', width, size: 3 }],
  ];
}

export interface Heading {
  title: string;
  subtitle?: string;
  from: readonly string[];
  to: readonly string[];
  facts: readonly Fact[];
}

export function writeHeading(pdf: Pdf, { title, subtitle, from, to, facts }: Heading): void {
  pdf.text(title, { size: 22, bold: true });
  if (subtitle) pdf.text(subtitle, { muted: true });
  pdf.space(10);
  const rows = facts.flatMap(([label, text, bold]): Cell[][] =>
    text
      ? [
          [
            { text: label, width: LABEL, muted: true },
            { text, width: WIDTH - HALF - LABEL, right: true, bold },
          ],
        ]
      : [],
  );
  pdf.sideBySide([
    { x: HALF, rows },
    { x: 0, rows: [...party('From', from), ...party('To', to)] },
  ]);
  pdf.space(12);
}

/** Says how to pay, if the seller has said. */
export function writePaymentDetails(pdf: Pdf, seller: Seller | null | undefined, request: string): void {
  const details = [
    seller?.bankAccount && `Account ${seller.bankAccount}`,
    seller?.paymentDetails?.replaceAll('\r', ''),
  ];
  pdf.need(70);
  pdf.text('Payment', { bold: true, size: 11 });
  pdf.text([request, ...details].filter(Boolean).join('\n'));
  pdf.space(8);
}
