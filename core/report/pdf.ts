/** Turns a drawn chart into a PDF with its text as text. Like Vega, this is a bundle that is loaded on demand. */
import regular from '@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf';
import bold from '@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf';
import PDFDocument from 'pdfkit';
import drawOnPage from 'svg-to-pdfkit';
import type { Size } from './chart-size';

const POINTS = 72 / 96;

interface PdfInfo {
  Title: string;
  Subject: string;
  Creator: string;
}

/** The font that is embedded has Latin, Greek and Cyrillic letters. Any other would be drawn as an empty box. */
function unsettable(document: PDFKit.PDFDocument, svg: string): string[] {
  const { font } = (
    document as unknown as { _font: { font: { hasGlyphForCodePoint(code: number): boolean } } }
  )._font;
  const symbols = new Set(svg.replace(/<[^>]*>|\s/g, ''));
  return [...symbols].filter((symbol) => !font.hasGlyphForCodePoint(symbol.codePointAt(0) as number));
}

/** The file, or the characters that it could not show. */
export async function drawPdf(
  svg: string,
  { width, height }: Size,
  info: PdfInfo,
): Promise<{ bytes: Uint8Array } | { unsettable: string[] }> {
  const size = [width * POINTS, height * POINTS];
  const document = new PDFDocument({ size, margin: 0, font: '', info });
  document
    .registerFont('regular', regular as never)
    .registerFont('bold', bold as never)
    .font('regular');
  // Marks that are there only for tooltips go, and so does a dash with no gap, which PDFKit refuses.
  const visible = svg.replace(
    /\u2060|<(?:path|line) [^<>]* opacity="0"[^<>]*\/>| stroke-dasharray="1,0"/g,
    '',
  );
  const lacking = unsettable(document, visible);
  if (lacking.length > 0) return { unsettable: lacking };
  drawOnPage(document, visible, 0, 0, {
    width: size[0],
    height: size[1],
    fontCallback: (_, isBold) => (isBold ? 'bold' : 'regular'),
  });
  document.end();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for await (const chunk of document) chunks.push(chunk as Uint8Array<ArrayBuffer>);
  return { bytes: new Uint8Array(await new Blob(chunks).arrayBuffer()) };
}
