/** A4 pages of text and tables, handed on as they are made. The font covers Latin, Cyrillic, Greek and Japanese. */
import PDFDocument from 'pdfkit';

const FONTS = {
  regular: require.resolve('@expo-google-fonts/m-plus-1p/400Regular/MPLUS1p_400Regular.ttf'),
  bold: require.resolve('@expo-google-fonts/m-plus-1p/700Bold/MPLUS1p_700Bold.ttf'),
};

const PAGE = { width: 595.28, height: 841.89 };
const MARGIN = 50;
const BOTTOM = PAGE.height - 64;
const GUTTER = 8;
const PADDING = 2.5;
const [INK, MUTED, RULE] = ['#1a1f29', '#5b6472', '#d5d9e0'];

/** The width between the margins, in points. */
export const WIDTH = PAGE.width - 2 * MARGIN;

export interface Style {
  size?: number;
  bold?: boolean;
  muted?: boolean;
  right?: boolean;
}

export interface Cell extends Style {
  text: string;
  width: number;
}

export interface PdfColumn extends Style {
  title: string;
  width: number;
}

export class Pdf {
  private readonly doc: PDFKit.PDFDocument;
  private y = MARGIN;
  private pages = 0;
  private footer = '';
  /** The table in progress, whose heading is repeated on each page. */
  private columns: readonly PdfColumn[] | undefined;

  /** The same content and date give the same bytes. */
  constructor(title: string, date: Date) {
    const info = { Title: title, Creator: 'airledger', CreationDate: date };
    this.doc = new PDFDocument({ size: 'A4', margin: 0, autoFirstPage: false, font: FONTS.regular, lang: 'en', info });
    this.doc.registerFont('regular', FONTS.regular).registerFont('bold', FONTS.bold);
  }

  /** Starts a document on a new page, numbered 1. */
  begin(footer: string): void {
    [this.footer, this.pages, this.columns] = [footer, 0, undefined];
    this.newPage();
  }

  space(points: number): void {
    this.y += points;
  }

  /** Goes on to a new page unless this much room is left. */
  need(points: number): void {
    if (this.y + points > BOTTOM) this.newPage();
  }

  rule(color = RULE, from = 0): void {
    const { doc, y } = this;
    doc
      .moveTo(MARGIN + from, y)
      .lineTo(MARGIN + WIDTH, y)
      .lineWidth(0.5)
      .stroke(color);
  }

  text(text: string, style: Style = {}): void {
    this.row([{ text, width: WIDTH, ...style }]);
  }

  /** Cells side by side. Text wraps within its cell, and a row is never split between pages. */
  row(cells: readonly Cell[]): void {
    const inner = (cell: Cell, index: number): number => cell.width - (index < cells.length - 1 ? GUTTER : 0);
    const height = Math.max(...cells.map((cell, index) => this.heightOf(cell, inner(cell, index)))) + 2 * PADDING;
    this.need(height);
    let x = MARGIN;
    cells.forEach((cell, index) => {
      if (cell.text) this.draw(cell, x, this.y + PADDING, inner(cell, index));
      x += cell.width;
    });
    this.y += height;
  }

  /** Blocks of text side by side, each with its own lines. They must fit on the page. */
  sideBySide(blocks: readonly { x: number; rows: readonly (readonly Cell[])[] }[]): void {
    const top = this.y;
    let bottom = top;
    for (const { x, rows } of blocks) {
      this.y = top;
      for (const cells of rows) this.row([{ text: '', width: x }, ...cells]);
      bottom = Math.max(bottom, this.y);
    }
    this.y = bottom;
  }

  startTable(title: string, columns: readonly PdfColumn[]): void {
    this.columns = undefined;
    this.need(90);
    this.text(title, { bold: true, size: 11 });
    this.tableHeading((this.columns = columns));
  }

  /** A row that `goesOn` has no rule beneath it, and keeps room for the start of the next. */
  tableRow(texts: readonly string[], { goesOn, ...style }: Style & { goesOn?: boolean } = {}): void {
    if (goesOn) this.need(36);
    this.row((this.columns ?? []).map((column, index) => ({ ...column, ...style, text: texts[index] ?? '' })));
    if (!goesOn) this.rule();
  }

  /** Ends a row with a remark that runs from one column to the margin. */
  tableNote(text: string, column: number): void {
    const indent = (this.columns ?? []).slice(0, column).reduce((width, each) => width + each.width, 0);
    this.y -= 2 * PADDING;
    this.row([
      { text: '', width: indent },
      { text, width: WIDTH - indent, size: 7.5, muted: true },
    ]);
    this.rule();
  }

  endTable(): void {
    this.columns = undefined;
    this.space(14);
  }

  /** The bytes that are ready. */
  *take(): Generator<Buffer> {
    for (let chunk: unknown = this.doc.read(); chunk !== null; chunk = this.doc.read()) yield chunk as Buffer;
  }

  async *end(): AsyncGenerator<Buffer> {
    this.doc.end();
    for await (const chunk of this.doc) yield chunk as Buffer;
  }

  private newPage(): void {
    // pdfkit keeps the layout of every word that it has met, and each record brings new ones.
    const { _fontFamilies: fonts } = this.doc as unknown as { _fontFamilies: Record<string, { layoutCache?: object }> };
    for (const font of Object.values(fonts)) font.layoutCache &&= Object.create(null) as object;
    this.doc.addPage();
    const style = { size: 7.5, muted: true, width: WIDTH };
    this.draw({ ...style, text: this.footer }, MARGIN, BOTTOM + 18, WIDTH - 60);
    this.draw({ ...style, text: `Page ${++this.pages}`, right: true }, MARGIN, BOTTOM + 18, WIDTH);
    this.y = MARGIN;
    if (this.columns) this.tableHeading(this.columns);
  }

  private tableHeading(columns: readonly PdfColumn[]): void {
    this.row(columns.map((column) => ({ ...column, text: column.title, size: 7.5, bold: true, muted: true })));
    this.rule(INK);
  }

  private styled({ size = 9, bold }: Style): PDFKit.PDFDocument {
    return this.doc.font(bold ? 'bold' : 'regular').fontSize(size);
  }

  private heightOf(cell: Cell, width: number): number {
    return cell.text ? this.styled(cell).heightOfString(cell.text, { width }) : 0;
  }

  private draw(cell: Cell, x: number, y: number, width: number): void {
    this.styled(cell)
      .fillColor(cell.muted ? MUTED : INK)
      .text(cell.text, x, y, { width, height: PAGE.height - y, align: cell.right ? 'right' : 'left' });
  }
}
