export interface Note {
  level: 'info' | 'warning';
  message: string;
}

/** Collects what the user should know about a result, each message once. */
export class Notes {
  readonly all: Note[] = [];

  add(note: Note): void {
    if (!this.all.some(({ message }) => message === note.message)) this.all.push(note);
  }

  info(message: string): void {
    this.add({ level: 'info', message });
  }

  warn(message: string): void {
    this.add({ level: 'warning', message });
  }
}
