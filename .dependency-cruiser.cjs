const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

/** A folder of core/ may import itself, the folders named, and the files at the top of core/. */
const layer = (folder, ...below) =>
  forbid(
    `${folder}-imports-only-what-is-below`,
    { path: `^core/${folder}/` },
    { path: '^core/[^/]+/', pathNot: `^core/(${[folder, ...below].join('|')})/` },
  );

module.exports = {
  forbidden: [
    forbid('no-circles', {}, { circular: true }),
    layer('numeric'),
    layer('data', 'numeric'),
    layer('estimators', 'numeric'),
    layer('report', 'numeric'),
    layer('model', 'numeric', 'data', 'estimators', 'report'),
    layer('methods', 'numeric', 'data', 'estimators', 'report', 'model'),
    forbid(
      'one-method-does-not-reach-into-another',
      { path: '^core/methods/([^/]+)/' },
      { path: '^core/methods/', pathNot: '^core/methods/$1/' },
    ),
    layer('config', 'data', 'model', 'methods', 'report'),
    layer('runtime', 'numeric', 'data', 'model', 'methods', 'config', 'report'),
    forbid('core-knows-no-editor', { path: '^core/' }, { path: '^(extension|webview)/|(^|/)vscode($|/)' }),
    forbid(
      'node-only-in-runtime-and-cli',
      { path: '^(core|webview|extension)/', pathNot: '^core/(runtime|cli)/' },
      { dependencyTypes: ['core'] },
    ),
    forbid('extension-holds-no-statistics', { path: '^extension/' }, { path: '^core/(numeric|estimators)/' }),
    forbid(
      'webview-knows-no-method',
      { path: '^webview/' },
      { path: '^(extension/|core/[^/]+/)', pathNot: '^core/report/' },
    ),
    forbid(
      'toolkit-behind-one-module',
      { pathNot: '^webview/controls\\.ts$' },
      { path: '@vscode/webview-ui-toolkit' },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
