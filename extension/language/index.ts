/** Editor support for *.censtat.json. */
import * as vscode from 'vscode';
import { parseConfig } from '../../core/config/config';
import { type Host, literal } from '../host';
import { CONFIG_LANGUAGE, isAnalysable, rangeOf } from '../workspace';
import { ColumnAssist } from './columns';

function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
  const { config } = parseConfig('', document.getText());
  if (!config || !isAnalysable(document.uri)) return [];
  const lens = (start: number, title: string, only?: string): vscode.CodeLens =>
    new vscode.CodeLens(rangeOf(document, { start, end: start }), {
      title: `$(play) ${literal(title)}`,
      command: 'censtat.runConfig',
      arguments: [document.uri, only],
    });
  return [
    lens(config.document.root.offset, 'Run all'),
    ...config.entries.map(({ name, index }) =>
      lens(config.document.nodeAt(['analyses', index])?.offset ?? 0, `Run ${name}`, name),
    ),
  ];
}

export function registerLanguage(host: Host): void {
  const assist = new ColumnAssist(host);
  host.context.subscriptions.push(
    vscode.languages.registerCodeLensProvider(CONFIG_LANGUAGE, { provideCodeLenses }),
    vscode.languages.registerCompletionItemProvider(CONFIG_LANGUAGE, assist, '"', '(', '`'),
    vscode.languages.registerHoverProvider(CONFIG_LANGUAGE, assist),
  );
  // Configs have a language of their own, so that other JSON files do not activate Censtat. The editor's JSON
  // support serves that language too (see jsonLanguageParticipants in package.json), but must be woken for it.
  void vscode.extensions.getExtension('vscode.json-language-features')?.activate();
}
