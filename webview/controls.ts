/** The only module that knows the toolkit. It was retired upstream, and can be replaced here alone. */
import { provideVSCodeDesignSystem, vsCodeButton, vsCodeProgressRing } from '@vscode/webview-ui-toolkit';
import { element } from './dom';

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeProgressRing());

export function button(
  label: string,
  tooltip: string,
  onClick: () => void,
  appearance: 'primary' | 'secondary' | 'icon' = 'secondary',
): HTMLElement {
  const control = element(
    'vscode-button',
    { appearance, title: tooltip, ...(appearance === 'icon' && { 'aria-label': tooltip }) },
    label,
  );
  control.addEventListener('click', onClick);
  return control;
}

export function spinner(): HTMLElement {
  return element('vscode-progress-ring', { class: 'spinner', 'aria-label': 'Running' });
}
