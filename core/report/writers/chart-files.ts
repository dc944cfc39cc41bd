/** A chart as a file of its own, with the record of how it came about. */
import type { TopLevelSpec } from 'vega-lite';
import { crc32 } from '../../checksum';
import type { Size } from '../chart-size';
import { recordOf, recordText } from '../format';
import type { Chart, Result } from '../result';
import { escapeXml } from './markup';

export const PAPER_WIDTH = 720;

export function writeVegaLite(spec: TopLevelSpec, chart: Chart, result: Result): string {
  const usermeta = { censtat: Object.fromEntries(recordOf(result)) };
  return `${JSON.stringify({ description: `${chart.title}. ${chart.caption}`, ...spec, usermeta }, null, 2)}\n`;
}

/** In pixels, as Vega writes it. */
export function sizeOfSvg(svg: string): Size {
  const [width, height] = (/viewBox="0 0 (\S+) (\S+)"/.exec(svg) ?? []).slice(1).map(Number);
  return { width, height };
}

/** States the size in millimetres, which every program takes alike. */
export function resizeSvg(svg: string, { width, height }: Size): string {
  const round = (value: number): number => Number(value.toFixed(4));
  const [across, down] = [width, height].map((pixels) => round((pixels * 25.4) / 96));
  return svg.replace(
    /width="\S+" height="\S+" viewBox="[^"]+"/,
    `width="${across}mm" height="${down}mm" viewBox="0 0 ${round(width)} ${round(height)}"`,
  );
}

export function annotateSvg(svg: string, chart: Chart, result: Result): string {
  const description = [chart.caption, ...recordText(result)].map(escapeXml).join('\n');
  return svg.replace('>', () => `><title>${escapeXml(chart.title)}</title><desc>${description}</desc>`);
}

function pngChunk(type: string, data: Uint8Array): Uint8Array {
  const chunk = new Uint8Array(data.length + 12);
  const view = new DataView(chunk.buffer);
  view.setUint32(0, data.length);
  chunk.set(new TextEncoder().encode(type), 4);
  chunk.set(data, 8);
  view.setUint32(data.length + 8, crc32(chunk.subarray(4, -4)));
  return chunk;
}

/** Puts the record, and with a size the pixels to a metre, just after the signature and the header chunk. */
export function annotatePng(png: Uint8Array, result: Result, size?: Size): Uint8Array {
  const headerEnd = 33;
  const chunks = [
    pngChunk('iTXt', new TextEncoder().encode(`Description\0\0\0\0\0${recordText(result).join('\n')}`)),
  ];
  if (size) {
    const [header, density] = [new DataView(png.buffer, png.byteOffset), new DataView(new ArrayBuffer(9))];
    [size.width, size.height].forEach((side, k) =>
      density.setUint32(4 * k, Math.round(header.getUint32(16 + 4 * k) / ((side * 0.0254) / 96))),
    );
    density.setUint8(8, 1);
    chunks.push(pngChunk('pHYs', new Uint8Array(density.buffer)));
  }
  const parts = [png.subarray(0, headerEnd), ...chunks, png.subarray(headerEnd)];
  const annotated = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (annotated.set(part, at), at + part.length), 0);
  return annotated;
}

/** A file name, without its extension, that is safe on every system. */
export function fileStem(...parts: string[]): string {
  return (
    parts
      .join('-')
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .replace(/^-|-$/g, '')
      .slice(-100) || 'censtat'
  );
}
