/** The build puts a font's bytes into the bundle. */
declare module '*.ttf' {
  const bytes: Uint8Array;
  export default bytes;
}

declare module 'svg-to-pdfkit' {
  export default function drawOnPage(
    document: PDFKit.PDFDocument,
    svg: string,
    x: number,
    y: number,
    options: { width: number; height: number; fontCallback(family: string, bold: boolean): string },
  ): void;
}
