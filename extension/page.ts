import * as vscode from 'vscode';

/** The hash of an empty string: Vega adds one empty style element. */
const EMPTY_STYLE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='";

/** The page holds no data. They arrive by message, and the policy allows no eval and no network. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri, script: 'webview' | 'viewer'): void {
  const bundles = vscode.Uri.joinPath(extension, 'dist');
  webview.options = { enableScripts: true, localResourceRoots: [bundles] };
  const nonce = crypto.randomUUID();
  const address = (name: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(bundles, name)).toString();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource} ${EMPTY_STYLE}; img-src data: blob:; base-uri 'none'; form-action 'none'`;
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Censtat</title>
<link rel="stylesheet" href="${address('webview.css')}">
</head>
<body><main class="${script}"></main><script nonce="${nonce}" src="${address(`${script}.js`)}"></script></body>
</html>`;
}
