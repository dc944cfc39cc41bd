type Child = Node | string | false | undefined;

/** Strings become text nodes, so nothing from a file is ever parsed as markup. */
export function element(
  tag: string,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElement {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

/** Gives a node these children, and moves none that it has, so that focus and open lists stay. */
export function arrange(parent: HTMLElement, wanted: (HTMLElement | false | undefined)[]): void {
  const nodes = wanted.filter((node) => node instanceof HTMLElement);
  for (const child of [...parent.children]) if (!nodes.includes(child as HTMLElement)) child.remove();
  nodes.forEach(
    (node, k) => parent.children[k] !== node && parent.insertBefore(node, parent.children[k] ?? null),
  );
}

export function link(label: string, tooltip: string, onClick: () => void): HTMLElement {
  const node = element('button', { class: 'link', type: 'button', title: tooltip }, label);
  node.addEventListener('click', onClick);
  return node;
}
