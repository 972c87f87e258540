// Answers each request of the Debug Adapter Protocol.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { WaveformRequest } from '../core/trace/waveform';
import { Breakpoints } from './breakpoints';
import { Channel, type Handlers, type Reply } from './channel';
import { errors } from './errors';
import { Execution } from './execution';
import { evaluate } from './expression/evaluate';
import { framesOf, machineOf, threadsOf } from './frames';
import { greeting } from './greeting';
import { prepareLaunch } from './launch';
import { WAVEFORM } from './protocol';
import { References } from './references';
import { machineVariables } from './variables';

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
};

export class Session {
  readonly channel = new Channel();
  private readonly breakpoints = new Breakpoints();
  private readonly references = new References();
  private current: Execution | undefined;
  private launchArguments: unknown;
  private isConfigured = false;

  constructor() {
    this.channel.handlers = { ...this.lifeCycle(), ...this.motions(), ...this.inspection() };
  }

  private get execution(): Execution {
    if (!this.current) throw errors.notLaunched();
    return this.current;
  }

  /** The run under way is ended only once the new one has loaded, so a restart that fails loses nothing. */
  private launch(args: unknown): Reply {
    const launch = prepareLaunch(args);
    this.launchArguments = args;
    this.current?.end();
    this.references.clear();
    const execution = (this.current = new Execution(launch, this.channel, this.breakpoints));
    for (const breakpoint of this.breakpoints.bind(launch.bench)) {
      this.channel.event('breakpoint', { reason: 'changed', breakpoint: this.channel.forClient(breakpoint) });
    }
    execution.say(greeting(launch).join('\n'));
    return { after: () => this.isConfigured && execution.start() };
  }

  private lifeCycle(): Handlers {
    const { channel } = this;
    return {
      initialize: () => ({ body: CAPABILITIES, after: () => channel.event('initialized') }),
      launch: (args: unknown) => this.launch(args),
      restart: (args: Dap.RestartArguments) => this.launch(args.arguments ?? this.launchArguments),
      setBreakpoints: ({ source, breakpoints, lines }: Dap.SetBreakpointsArguments) => {
        const asked = (breakpoints?.map(({ line }) => line) ?? lines ?? []).map((line) => channel.lineFromClient(line));
        const placed = this.breakpoints.set(channel.pathFromClient(source.path ?? ''), asked);
        return { body: { breakpoints: placed.map((breakpoint) => channel.forClient(breakpoint)) } };
      },
      setExceptionBreakpoints: () => ({}),
      configurationDone: () => {
        this.isConfigured = true;
        return { after: () => this.current?.start() };
      },
      terminate: () => {
        this.current?.end();
        return { after: () => channel.event('terminated') };
      },
      disconnect: () => {
        this.current?.end();
        return { after: () => channel.shutdown() };
      },
    };
  }

  private move(kind: 'continue' | 'instruction' | 'cycle', threadId: number | undefined): Reply {
    const { execution } = this;
    const view = execution.stoppedView;
    const machine = (execution.focus = threadId ? machineOf(view, threadId) : execution.focus);
    this.references.clear();
    return { body: { allThreadsContinued: true }, after: () => execution.move({ kind, machine }) };
  }

  private motions(): Handlers {
    return {
      continue: ({ threadId }: Dap.ContinueArguments) => this.move('continue', threadId),
      next: ({ threadId }: Dap.NextArguments) => this.move('instruction', threadId),
      stepIn: ({ threadId }: Dap.StepInArguments) => this.move('cycle', threadId),
      stepOut: ({ threadId }: Dap.StepOutArguments) => this.move('instruction', threadId),
      pause: () => this.execution.target.pause(),
    };
  }

  private inspection(): Handlers {
    const { channel, references } = this;
    return {
      threads: () => ({ body: { threads: this.current ? threadsOf(this.current.target.view) : [] } }),
      stackTrace: ({ threadId, startFrame = 0, levels }: Dap.StackTraceArguments) => {
        const { view } = this.execution.target;
        const frames = framesOf(view, machineOf(view, threadId)).map((frame) => channel.forClient(frame));
        const stackFrames = frames.slice(startFrame, levels ? startFrame + levels : undefined);
        return { body: { stackFrames, totalFrames: frames.length } };
      },
      scopes: ({ frameId }: Dap.ScopesArguments) => {
        const { target } = this.execution;
        const machine = machineOf(target.view, frameId);
        const variablesReference = references.add(() => machineVariables(target.view, machine));
        return { body: { scopes: [{ name: 'State machine', variablesReference, expensive: false }] } };
      },
      variables: ({ variablesReference }: Dap.VariablesArguments) => ({
        body: { variables: references.open(variablesReference) },
      }),
      evaluate: ({ expression, frameId }: Dap.EvaluateArguments) => {
        const { target, focus } = this.execution;
        const machine = frameId === undefined ? focus : machineOf(target.view, frameId);
        const { value, variablesReference } = references.present(evaluate(expression, target.view, machine));
        return { body: { result: value, variablesReference } };
      },
      [WAVEFORM]: (request: WaveformRequest) => ({ body: this.execution.target.waveform(request) }),
    };
  }
}

export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const { channel } = new Session();
  input.on('end', () => channel.shutdown());
  channel.start(input, output);
}
