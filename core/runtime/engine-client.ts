import { type ChildProcess, fork } from 'node:child_process';
import path from 'node:path';
import { Cancelled } from '../errors';
import type { EngineReply, Operations } from './engine';
import type { RunHooks } from './runner';
import { unpackError, workerDied } from './thread-errors';

/** Runs at one time, beside the one question about data, and engines that stay warm. */
const [MOST_RUNS, MOST_IDLE] = [3, 2];

/** A hover is cancelled by every move of the mouse, so its reading goes on this long for the next one's sake. */
const GRACE_MS = 1500;

/** A run waits this long for the engine of the last run to finish a question: a cold engine would cost it more. */
const PATIENCE_MS = 200;

interface Call extends RunHooks {
  impatient?: boolean;
  operation: keyof Operations;
  input: unknown;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

const isQuestion = ({ operation }: Call): boolean => !['run', 'report', 'chart'].includes(operation);

/**
 * Hands work to engines, which keep their tables and results. Each is a process and not a thread: all threads of
 * the desktop editor's extension host share one heap of 4 GB, and one that filled it would end every extension.
 * Questions about data are answered one at a time, so that the first reads the file for them all.
 */
export class EngineClient {
  /** Oldest first, each with the call that it serves. */
  private readonly engines = new Map<ChildProcess, Call | undefined>();
  private waiting: Call[] = [];
  private lastAsked?: ChildProcess;
  private lastRan?: ChildProcess;

  constructor(
    private readonly bundles: string,
    private readonly log: (message: string) => void = () => {},
  ) {}

  call<Name extends keyof Operations>(
    operation: Name,
    input: Parameters<Operations[Name]>[0],
    hooks: RunHooks = {},
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    const { signal } = hooks;
    if (signal?.aborted) return Promise.reject(new Cancelled());
    let cancel: () => void;
    return new Promise<Awaited<ReturnType<Operations[Name]>>>((resolve, reject) => {
      const call: Call = { ...hooks, operation, input, resolve, reject };
      cancel = () => this.cancel(call);
      signal?.addEventListener('abort', cancel);
      this.waiting.push(call);
      if (!isQuestion(call)) setTimeout(() => this.hurry(call), PATIENCE_MS).unref();
      this.dispatch();
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  dispose(): void {
    for (const call of this.waiting.splice(0)) call.reject(new Cancelled());
    for (const engine of this.engines.keys()) this.end(engine, new Cancelled());
  }

  private cancel(call: Call): void {
    call.reject(new Cancelled());
    this.waiting = this.waiting.filter((other) => other !== call);
    const stop = (): void => {
      const [engine] = [...this.engines].find(([, served]) => served === call) ?? [];
      if (engine && isQuestion(call) && this.waiting.some(isQuestion)) setTimeout(stop, GRACE_MS).unref();
      else if (engine) this.end(engine, new Cancelled());
    };
    if (isQuestion(call)) setTimeout(stop, GRACE_MS).unref();
    else stop();
  }

  private hurry(call: Call): void {
    call.impatient = true;
    this.dispatch();
  }

  private idle(): ChildProcess[] {
    return [...this.engines].flatMap(([engine, call]) => (call ? [] : [engine]));
  }

  private dispatch(): void {
    for (const call of [...this.waiting]) {
      const question = isQuestion(call);
      const alike = [...this.engines.values()].filter((other) => other && isQuestion(other) === question);
      if (alike.length >= (question ? 1 : MOST_RUNS)) continue;
      const usual = question ? this.lastAsked : this.lastRan;
      const ahead = usual && this.engines.get(usual);
      if (!question && ahead && isQuestion(ahead) && !call.impatient) continue;
      const idle = this.idle();
      const engine = idle.find((other) => other === usual) ?? idle[0] ?? this.start();
      this[question ? 'lastAsked' : 'lastRan'] = engine;
      this.waiting = this.waiting.filter((other) => other !== call);
      this.engines.set(engine, call);
      engine.send({ operation: call.operation, input: call.input });
    }
    const [spare] = this.idle().slice(MOST_IDLE);
    if (spare) this.end(spare, new Cancelled());
  }

  private start(): ChildProcess {
    const engine = fork(path.join(this.bundles, 'engine.js'), {
      // The desktop editor's executable acts as Node when it is told to.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    engine.stderr?.on('data', (text: Buffer) => this.log(text.toString()));
    engine.on('message', (reply: EngineReply) => this.receive(engine, reply));
    engine.on('error', (error) => this.end(engine, workerDied(error.message)));
    engine.on('exit', (code, signal) => this.end(engine, workerDied(signal ?? `exit code ${code}`)));
    return engine;
  }

  private receive(engine: ChildProcess, reply: EngineReply): void {
    const call = this.engines.get(engine);
    if (!call) return;
    if ('progress' in reply) return call.onProgress?.(reply.progress);
    if ('timed' in reply) return call.onTimed?.(...reply.timed);
    if ('log' in reply) return this.log(reply.log);
    if ('error' in reply) call.reject(unpackError(reply.error));
    else call.resolve(reply.value);
    this.engines.set(engine, undefined);
    this.dispatch();
  }

  /** Ending the process takes effect at once, whatever its threads are doing. */
  private end(engine: ChildProcess, reason: Error): void {
    this.engines.get(engine)?.reject(reason);
    if (!this.engines.delete(engine)) return;
    engine.kill('SIGKILL');
    this.dispatch();
  }
}
