/** Writes what a panel holds to files that the user chooses. */
import * as vscode from 'vscode';
import { Cancelled, InputError } from '../../core/errors';
import { CHART_FORMATS, REPORT_FORMATS, type ReportFormat } from '../../core/report/export-formats';
import type { FromPanel } from '../../core/report/protocol';
import { RESULTS_VERSION } from '../../core/report/result';
import { annotatePng, fileStem } from '../../core/report/writers/chart-files';
import { writeWhole } from '../../core/runtime/files';
import { fileOf } from '../../core/runtime/tables';
import { type Host, literal } from '../host';
import { nameOf, RESULT_SUFFIX } from '../workspace';
import { baseOf, type Origin, type PanelState } from './state';

export function stemOf(origin: Origin): string {
  if (origin.kind !== 'palette') return fileStem(nameOf(vscode.Uri.parse(origin.uri)).replace(/\..*/, ''));
  return fileStem(fileOf(origin.settings.data ?? '').replace(/^.*\/|\..*/g, ''), origin.analysis.method);
}

/** The dialog itself asks before it accepts the name of a file that exists. */
export async function chooseTarget(origin: Origin, name: string, title: string): Promise<vscode.Uri> {
  const folder = vscode.Uri.file(baseOf(origin));
  const target = await vscode.window.showSaveDialog({ title, defaultUri: vscode.Uri.joinPath(folder, name) });
  if (!target) throw new Cancelled();
  if (target.scheme === 'file') return target;
  throw new InputError('Censtat can save only on the machine that holds the data.', 'Choose a folder there.');
}

function write(target: vscode.Uri, content: string | Uint8Array): void {
  writeWhole(target.fsPath, content);
  void vscode.window.showInformationMessage(literal(`Saved ${nameOf(target)}.`));
}

export async function exportReport(host: Host, { origin, results, errors }: PanelState): Promise<void> {
  const items = Object.entries(REPORT_FORMATS).map(([format, { label, extension }]) => ({
    label,
    format: format as ReportFormat,
    description: format === 'json' ? RESULT_SUFFIX : `.${extension}`,
  }));
  const picked = await vscode.window.showQuickPick(items, { placeHolder: 'Export as' });
  if (!picked) return;
  const target = await chooseTarget(
    origin,
    `${stemOf(origin)}${picked.format === 'csv' ? '-results' : ''}${picked.description}`,
    `Export as ${picked.label}`,
  );
  const all = {
    version: RESULTS_VERSION,
    results,
    ...(errors.length > 0 && { errors: errors.map((error) => ({ ...error, signature: undefined })) }),
  } as const;
  write(target, await host.engine.call('report', { results: all, format: picked.format }));
}

export async function exportChart(
  host: Host,
  { origin, results }: PanelState,
  request: FromPanel & { type: 'exportChart' | 'exportPng' },
): Promise<void> {
  const result = results[request.result];
  const chart = result.charts[request.chart];
  const extension = request.type === 'exportPng' ? 'png' : CHART_FORMATS[request.format].extension;
  const target = await chooseTarget(origin, `${fileStem(result.name, chart.id)}.${extension}`, 'Save chart');
  if (request.type === 'exportPng')
    write(target, annotatePng(Buffer.from(request.base64, 'base64'), result, request.size));
  else
    write(
      target,
      await host.engine.call('chart', { result, chart, format: request.format, size: request.size }),
    );
}
