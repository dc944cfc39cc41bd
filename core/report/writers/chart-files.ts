/** A chart as a file of its own, with the record of how it came about. */
import { crc32 } from '../../checksum';
import { PAPER, styledSpec } from '../chart-style';
import { recordOf } from '../format';
import type { Chart, Result } from '../result';
import { escapeXml } from './markup';

export const PAPER_WIDTH = 720;

const recordText = (result: Result): string[] => recordOf(result).map(([label, text]) => `${label}: ${text}`);

export function writeVegaLite(chart: Chart, result: Result): string {
  const usermeta = { censtat: Object.fromEntries(recordOf(result)) };
  return `${JSON.stringify({ description: `${chart.title}. ${chart.caption}`, ...styledSpec(chart, PAPER, PAPER_WIDTH), usermeta }, null, 2)}\n`;
}

export function annotateSvg(svg: string, chart: Chart, result: Result): string {
  const description = [chart.caption, ...recordText(result)].map(escapeXml).join('\n');
  return svg.replace('>', () => `><title>${escapeXml(chart.title)}</title><desc>${description}</desc>`);
}

/** Puts the record into an iTXt chunk, just after the signature and the header chunk. */
export function annotatePng(png: Uint8Array, result: Result): Uint8Array {
  const headerEnd = 33;
  const chunk = new TextEncoder().encode(`iTXtDescription\0\0\0\0\0${recordText(result).join('\n')}`);
  const annotated = new Uint8Array(png.length + chunk.length + 8);
  const view = new DataView(annotated.buffer);
  annotated.set(png.subarray(0, headerEnd));
  view.setUint32(headerEnd, chunk.length - 4);
  annotated.set(chunk, headerEnd + 4);
  view.setUint32(headerEnd + 4 + chunk.length, crc32(chunk));
  annotated.set(png.subarray(headerEnd), headerEnd + chunk.length + 8);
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
