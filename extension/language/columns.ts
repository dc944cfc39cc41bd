/** Completion and hover for columns and functions inside a config's expressions. Keys come from the JSON Schema. */
import * as vscode from 'vscode';
import { expressionAt, type ExpressionSite } from '../../core/config/assist';
import { FUNCTIONS } from '../../core/data/expression/functions';
import { writeName } from '../../core/data/expression/parse';
import { describeColumn } from '../../core/model/questions/profile';
import { type Host, signalOf } from '../host';
import { folderOf, isAnalysable, pathOf, rangeOf, whence } from '../workspace';

export class ColumnAssist implements vscode.CompletionItemProvider, vscode.HoverProvider {
  constructor(private readonly host: Host) {}

  async provideCompletionItems(
    document: vscode.TextDocument,
    position: vscode.Position,
    token: vscode.CancellationToken,
  ): Promise<vscode.CompletionItem[]> {
    const site = expressionAt(document.getText(), document.offsetAt(position));
    if (!site) return [];
    const range = rangeOf(document, site.word);
    const opening = document.getText(range).startsWith('`') ? '`' : '';
    const columns = [...(await this.columns(document, site, token))].map(
      ([name, description]): vscode.CompletionItem => ({
        label: { label: name, description },
        kind: vscode.CompletionItemKind.Field,
        insertText: JSON.stringify(site.alone && !opening ? name : writeName(name)).slice(1, -1),
        filterText: opening + name,
        sortText: `0${name}`,
        range,
      }),
    );
    const functions = [...FUNCTIONS].map(([name, { usage, summary }]): vscode.CompletionItem => ({
      label: { label: name, description: usage },
      kind: vscode.CompletionItemKind.Function,
      insertText: new vscode.SnippetString(`${name}($0)`),
      documentation: summary,
      sortText: `1${name}`,
      range,
    }));
    return [...columns, ...functions];
  }

  async provideHover(
    document: vscode.TextDocument,
    position: vscode.Position,
    token: vscode.CancellationToken,
  ): Promise<vscode.Hover | undefined> {
    const text = document.getText();
    const site = expressionAt(text, document.offsetAt(position));
    if (!site) return undefined;
    const name = text.slice(site.word.start, site.word.end).replaceAll('`', '');
    const called = text[site.word.end] === '(' ? FUNCTIONS.get(name) : undefined;
    const description = called?.summary ?? (await this.columns(document, site, token)).get(name);
    if (description === undefined) return undefined;
    return new vscode.Hover(
      new vscode.MarkdownString().appendText(`${called?.usage ?? name}: ${description}`),
      rangeOf(document, site.word),
    );
  }

  /** Each column's description by its name. Data that cannot be read give none: a run will say why. */
  private async columns(
    { uri }: vscode.TextDocument,
    { data, derived }: ExpressionSite,
    token: vscode.CancellationToken,
  ): Promise<Map<string, string>> {
    const summaries =
      data && isAnalysable(uri)
        ? await this.host.engine
            .call('profile', { data, ...whence(folderOf(pathOf(uri)).fsPath) }, { signal: signalOf(token) })
            .catch(() => [])
        : [];
    return new Map([
      ...summaries.map((column): [string, string] => [column.name, describeColumn(column).description]),
      ...Object.entries(derived).map(([name, source]): [string, string] => [name, `derived as ${source}`]),
    ]);
  }
}
