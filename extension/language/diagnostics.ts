/** A config's faults as diagnostics, from validation and from runs, with quick fixes. */
import * as vscode from 'vscode';
import { parseConfig } from '../../core/config/config';
import type { Problem } from '../../core/errors';
import type { Failure } from '../../core/runtime/runner';
import { locate } from '../../core/runtime/tables';
import { CONFIG_LANGUAGE, folderOf, nameOf, rangeOf } from '../workspace';

interface Finding {
  diagnostic: vscode.Diagnostic;
  suggestion?: string;
}

function toFinding(
  document: vscode.TextDocument,
  { cause, remedy, config, file, line, suggestion }: Problem,
): Finding {
  const diagnostic = new vscode.Diagnostic(
    rangeOf(document, config ?? { start: 0, end: 0 }),
    `${cause} ${remedy}`,
  );
  diagnostic.source = 'Censtat';
  if (file && line) {
    const data = vscode.Uri.file(locate(file, { folder: folderOf(document.uri).fsPath }));
    diagnostic.relatedInformation = [
      new vscode.DiagnosticRelatedInformation(
        new vscode.Location(data, new vscode.Position(line - 1, 0)),
        'The row in the data',
      ),
    ];
  }
  return { diagnostic, suggestion };
}

export class Diagnostics implements vscode.CodeActionProvider {
  private readonly collection = vscode.languages.createDiagnosticCollection('censtat');
  private readonly findings = new Map<string, Finding[]>();

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.collection,
      vscode.languages.registerCodeActionsProvider(CONFIG_LANGUAGE, this, {
        providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
      }),
      vscode.workspace.onDidOpenTextDocument((document) => this.afterRun(document, [])),
      // An edit may have mended or moved what a run found, so only validation's findings outlast it.
      vscode.workspace.onDidChangeTextDocument(
        ({ document, contentChanges }) => contentChanges.length > 0 && this.afterRun(document, []),
      ),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        this.findings.delete(uri.toString());
        this.collection.delete(uri);
      }),
    );
    for (const document of vscode.workspace.textDocuments) this.afterRun(document, []);
  }

  afterRun(document: vscode.TextDocument, failures: Failure[]): void {
    if (document.languageId !== CONFIG_LANGUAGE) return;
    const { config, problems = config?.entries.flatMap((entry) => entry.problems) ?? [] } = parseConfig(
      nameOf(document.uri),
      document.getText(),
    );
    const all = [...problems, ...failures.flatMap(({ problem }) => problem ?? [])];
    const distinct = new Map(all.map((problem) => [`${problem.config?.start} ${problem.cause}`, problem]));
    const findings = [...distinct.values()].map((problem) => toFinding(document, problem));
    this.findings.set(document.uri.toString(), findings);
    this.collection.set(
      document.uri,
      findings.map(({ diagnostic }) => diagnostic),
    );
  }

  provideCodeActions({ uri }: vscode.TextDocument, range: vscode.Range): vscode.CodeAction[] {
    return (this.findings.get(uri.toString()) ?? []).flatMap(({ diagnostic, suggestion }) => {
      if (suggestion === undefined || !diagnostic.range.intersection(range)) return [];
      const edit = new vscode.WorkspaceEdit();
      edit.replace(uri, diagnostic.range, JSON.stringify(suggestion).slice(1, -1));
      return [
        {
          title: `Change to ${suggestion}`,
          kind: vscode.CodeActionKind.QuickFix,
          diagnostics: [diagnostic],
          edit,
          isPreferred: true,
        },
      ];
    });
  }
}
