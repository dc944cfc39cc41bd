/** A real VS Code with the packaged extension installed, driven through a browser. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { version } from '../../package.json';
import { ENTRY, findBrowser } from './install.mjs';

const QUIET = {
  'workbench.startupEditor': 'none',
  // The theme then follows the browser's, which can be changed while a prompt is open.
  'window.autoDetectColorScheme': true,
  'workbench.preferredDarkColorTheme': 'Default Dark Modern',
  'workbench.preferredLightColorTheme': 'Default Light Modern',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'workbench.tips.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.minimap.enabled': false,
  // However busy the machine is, every run counts as quick.
  'censtat.quickSeconds': 600,
  'files.autoSave': 'off',
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'git.enabled': false,
  'chat.commandCenter.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
};

export const THEMES = {
  dark: { colorScheme: 'dark', forcedColors: 'none' },
  light: { colorScheme: 'light', forcedColors: 'none' },
  'high-contrast': { colorScheme: 'dark', forcedColors: 'active' },
};

function listen(server) {
  return new Promise((resolve, reject) => {
    let output = '';
    const onData = (chunk) => {
      output += chunk;
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(output)?.[1];
      if (address) resolve(address);
    };
    server.stdout.on('data', onData);
    server.stderr.on('data', onData);
    server.on('exit', () => reject(new Error(`code-server ended:\n${output}`)));
  });
}

/** The workspace holds the bundled examples and `files`. */
export async function launch({ files = {}, settings = {}, restricted = false, height = 860, prepare } = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'censtat-editor-')));
  const workspace = path.join(root, 'study');
  const file = (name) => path.join(workspace, name);
  fs.cpSync('examples', workspace, { recursive: true });
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(file(name), content);
  prepare?.(workspace);
  fs.mkdirSync(path.join(root, 'profile/User'), { recursive: true });
  fs.writeFileSync(path.join(root, 'profile/User/settings.json'), JSON.stringify({ ...QUIET, ...settings }));
  fs.writeFileSync(path.join(root, 'server.yaml'), 'auth: none\nbind-addr: 127.0.0.1:0\n');

  // An empty gallery keeps it off the network, and the rest keeps its files inside `root`.
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}', VSCODE_IPC_HOOK_CLI: undefined, PORT: undefined };
  for (const name of ['XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'XDG_CACHE_HOME', 'TMPDIR']) env[name] = root;
  const base = [
    ENTRY,
    '--config',
    `${root}/server.yaml`,
    '--user-data-dir',
    `${root}/profile`,
    '--extensions-dir',
    `${root}/extensions`,
  ];
  execFileSync(process.execPath, [...base, '--install-extension', path.resolve(`censtat-${version}.vsix`)], {
    env,
  });
  const flags = [
    'telemetry',
    'update-check',
    'getting-started-override',
    'proxy',
    ...(restricted ? [] : ['workspace-trust']),
  ];
  const server = spawn(process.execPath, [...base, ...flags.map((flag) => `--disable-${flag}`)], {
    env,
    detached: true,
  });
  const ended = once(server, 'exit');
  const kill = () =>
    server.exitCode === null && server.signalCode === null && process.kill(-server.pid, 'SIGKILL');
  process.once('exit', kill);
  const address = await listen(server);

  const browser = await chromium.launch({
    executablePath: findBrowser(),
    args: ['--disable-gpu', '--disable-quic'],
  });
  const page = await browser.newPage({ viewport: { width: 1366, height }, ...THEMES.dark });
  page.setDefaultTimeout(Number(process.env.CENSTAT_EDITOR_TIMEOUT ?? 45_000));
  const complaints = [];
  page.on('console', (message) => {
    const ours = /dist\/(webview|viewer)\.js/.test(message.location().url) && message.type() === 'error';
    if (ours || /Content Security Policy/i.test(message.text())) complaints.push(message.text());
  });
  page.on('pageerror', ({ stack }) => /dist\/(webview|viewer)\.js/.test(stack) && complaints.push(stack));
  const ready = () => page.locator('.explorer-folders-view').getByRole('treeitem').first().waitFor();
  await page.goto(`${address}/?folder=${encodeURIComponent(workspace)}`);
  await ready();

  const input = page.locator('.quick-input-box input');
  const rows = page.locator('.quick-input-list .monaco-list-row');
  const focused = (label) => page.locator('.quick-input-list .monaco-list-row.focused', { hasText: label });
  const named = (label) =>
    rows.filter({ has: page.locator('.label-name').getByText(label, { exact: true }) });
  const editor = {
    page,
    root,
    file,
    ready,
    rows,
    /** Violations of the panel's policy, and errors from its script. */
    complaints,
    /** The panel or viewer on show. Until a new one is ready this is the old one, so wait for what only the new has. */
    view: page.locator('iframe.webview.ready:visible').last().contentFrame().frameLocator('#active-frame'),
    read: (name) => fs.readFileSync(file(name), 'utf8'),
    question: (text) => page.locator('.quick-input-widget').getByPlaceholder(text).waitFor(),

    /** Types into the quick input until the wanted row has the focus, and takes it. */
    async pick(text, label = text) {
      await input.fill(text);
      await focused(label).waitFor();
      await page.keyboard.press('Enter');
    },
    async answer(question, label) {
      await editor.question(question);
      await editor.pick(label);
    },
    /** Takes the suggested answer to each question, and returns their labels. */
    async accept(...questions) {
      const labels = [];
      for (const question of questions) {
        await editor.question(question);
        labels.push(await focused('').locator('.label-name').first().innerText());
        await page.keyboard.press('Enter');
      }
      return labels;
    },
    async tick(question, ...labels) {
      await editor.question(question);
      for (const label of labels) {
        await input.fill(label);
        await named(label).locator('input, [role=checkbox]').first().click();
      }
      await page.locator('.quick-input-action').getByText('OK').click();
    },
    async type(prompt, text) {
      await page.locator('.quick-input-message', { hasText: prompt }).waitFor();
      await input.fill(text);
      await page.keyboard.press('Enter');
    },
    /** A command of an extension can be listed a moment after the palette opens, so it is tried afresh. */
    async palette(text, label) {
      for (let attempt = 0; ; attempt++) {
        try {
          await page.locator('.command-center-center').click();
          await input.fill(text, { timeout: 3000 });
          return await named(label).first().click({ timeout: 3000 });
        } catch (error) {
          if (attempt === 9) throw error;
          await page.keyboard.press('Escape');
        }
      }
    },
    command: (title) => editor.palette(`>${title}`, title),
    async open(name) {
      await editor.palette(name, name);
      await editor.opened(name);
    },
    opened: (name) => page.locator(`.tab.active[data-resource-name="${name}"]`).first().waitFor(),
    lens: (text) => page.locator('.codelens-decoration a:visible', { hasText: text }).first(),
    async runConfig(name) {
      await editor.open(name);
      await editor.command('Censtat: Run Config');
    },
    /** Answers a dialog that asks for a file. */
    async choosePath(name) {
      await named('..').waitFor();
      // While it lists a folder, the dialog overwrites what is typed.
      const idle = () => page.locator('.quick-input-progress.active').waitFor({ state: 'hidden' });
      await idle();
      await input.fill(file(name));
      await idle();
      await page.locator('.quick-input-action').getByText('OK').click();
    },
    titled: (text) => editor.view.locator('header h2', { hasText: text }).first().waitFor(),
    /** Waits for the panel whose first verdict is this one. */
    verdict: (text) => editor.view.locator('.verdict p').first().filter({ hasText: text }).waitFor(),
    /** Clicks on a word of the text that is being edited. */
    async clickOn(word, clickCount = 1) {
      // By its place in the line, since lenses that arrive late move the lines down.
      const line = page.locator('.view-line', { hasText: word }).first();
      const x = await line.evaluate((node, word) => {
        const walker = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
        let offset = node.textContent.replaceAll('\u00a0', ' ').indexOf(word) + 1;
        while (offset >= walker.nextNode().textContent.length)
          offset -= walker.currentNode.textContent.length;
        const range = document.createRange();
        range.setStart(walker.currentNode, offset);
        range.setEnd(walker.currentNode, offset + 1);
        return range.getBoundingClientRect().x - node.getBoundingClientRect().x;
      }, word);
      await line.click({ position: { x: x + 1, y: 8 }, clickCount });
    },
    async replaceWord(word, text) {
      await editor.clickOn(word, 2);
      await page.keyboard.insertText(text);
    },
    /** Takes an entry of the menu that is open, through its submenus. */
    async menu(...labels) {
      for (const label of labels) {
        await page.getByRole('menuitem', { name: label, exact: true }).hover();
        await page.keyboard.press('Enter');
      }
    },
    async exportAs(format, name) {
      await editor.view.getByText('Export…').click();
      await editor.answer('Export as', format);
      await editor.choosePath(name);
    },
    saved: (name) => page.locator('.notification-toast', { hasText: `Saved ${name}.` }).waitFor(),
    async chartsDrawn() {
      await editor.view.locator('.chart svg:visible').first().waitFor();
      await editor.view
        .locator('.chart:not(:has(svg), details:not([open]) *)')
        .first()
        .waitFor({ state: 'detached' });
    },
    async theme(name) {
      await page.emulateMedia(THEMES[name]);
      const kind = { dark: 'vs-dark', light: 'vs', 'high-contrast': 'hc-black' }[name];
      await page.locator(`.monaco-workbench.${kind}`).waitFor();
    },
    /** Under CENSTAT_LOOK=1, photographs the window in a light and a dark theme. */
    async look(name) {
      if (!process.env.CENSTAT_LOOK) return;
      for (const theme of ['light', 'dark']) {
        await editor.theme(theme);
        // Charts are drawn again a moment after the theme changes.
        await page.waitForTimeout(1500);
        await editor.screenshot(`${name} ${theme}`);
      }
    },
    /** The model of the panel on show, as its line under the title has it. */
    model: () => editor.view.locator('.model').first().innerText(),
    field: (label) => editor.view.locator(`vscode-text-field[aria-label="${label}"] input`).first(),
    openForm: () => editor.view.locator('.form > summary').first().click(),
    /** Types into a field of the form, and presses Enter. */
    async fill(label, text) {
      await editor.field(label).fill(text);
      await page.keyboard.press('Enter');
    },
    async saveConfig(name, choice) {
      await editor.view.getByText('Save as config').click();
      if (choice) await editor.answer('Save as config', choice);
      if (!choice?.startsWith('Add to')) await editor.choosePath(name);
      await editor.opened(name);
    },
    /** What the extension has written to its log channel. */
    log() {
      const logs = path.join(root, 'profile/logs');
      const names = fs.readdirSync(logs, { recursive: true }).filter((name) => name.endsWith('Censtat.log'));
      return names.map((name) => fs.readFileSync(path.join(logs, name), 'utf8')).join('');
    },
    async reset() {
      await page.keyboard.press('Escape');
      for (const tab of await page.locator('.tab.dirty').elementHandles()) {
        await tab.click();
        await editor.command('View: Revert and Close Editor');
        await tab.waitForElementState('hidden');
      }
      await editor.command('Notifications: Clear All Notifications');
      await editor.command('View: Close All Editor Groups');
      await page.locator('.tab').first().waitFor({ state: 'detached' });
    },
    async screenshot(name) {
      fs.mkdirSync('test/output', { recursive: true });
      await page.screenshot({ path: `test/output/${name.replace(/\W+/g, '-')}.png` });
    },
    async close() {
      await browser.close();
      kill();
      await ended;
      fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  return editor;
}
