import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launch } from './editor';

/** One editor for a file's tests. After each, its tabs are closed and no panel may have complained. */
export function useEditor(options) {
  const editor = {};
  beforeAll(async () => void Object.assign(editor, await launch(options)));
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') await editor.screenshot(`failed ${task.name}`);
    await editor.reset();
    expect(editor.complaints.splice(0)).toEqual([]);
  });
  afterAll(() => editor.close?.());
  return editor;
}
