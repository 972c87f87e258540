// One debug session: what is loaded, and which file answers each request.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { HAZARDS } from '../core/history/hazards/hazard';
import type { Source } from '../core/text/source';
import { Channel, type Handlers, type Reply } from './channel';
import { errors } from './errors';
import { Execution } from './execution';
import { machineOf } from './frames';
import { greeting } from './greeting';
import { prepareLaunch } from './launch';
import { LINGER } from './protocol';
import { References } from './references';
import { breakpointRequests } from './requests/breakpoints';
import { inspectionRequests } from './requests/inspection';
import { motionRequests } from './requests/motions';
import { panelRequests } from './requests/panel';
import { Breakpoints } from './traps/breakpoints';

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsStepBack: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsDataBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsExceptionInfoRequest: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['.', ' '],
  supportsEvaluateForHovers: true,
  supportsDisassembleRequest: true,
  exceptionBreakpointFilters: Object.entries(HAZARDS).map(([filter, label]) => ({ filter, label })),
};

export class Session {
  readonly channel = new Channel();
  readonly breakpoints = new Breakpoints((text) => this.current?.log(text));
  readonly references = new References();
  current: Execution | undefined;
  private launchArguments: unknown;
  private isConfigured = false;

  constructor() {
    const groups = [breakpointRequests, motionRequests, inspectionRequests, panelRequests];
    this.channel.handlers = groups.reduce((all, group) => ({ ...all, ...group(this) }), this.lifeCycle());
  }

  get execution(): Execution {
    if (!this.current) throw errors.notLaunched();
    return this.current;
  }

  get generatedSource(): Source | undefined {
    return this.current?.launch.bench.machines.find(({ source }) => source.isGenerated)?.source;
  }

  /** The machine of a thread or frame, or else the one that the user last acted on. */
  machine(id: number | undefined): number {
    return id ? machineOf(this.execution.target.view, id) : this.execution.focus;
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
      restart: (args: DebugProtocol.RestartArguments) => this.launch(args.arguments ?? this.launchArguments),
      configurationDone: () => {
        this.isConfigured = true;
        return { after: () => this.current?.start() };
      },
      terminate: () => {
        this.current?.end();
        return { after: () => channel.event('terminated') };
      },
      disconnect: (args: { [LINGER]?: boolean }) => {
        this.current?.end();
        return { after: () => args[LINGER] || channel.shutdown() };
      },
    };
  }
}

export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const { channel } = new Session();
  input.on('end', () => channel.shutdown());
  channel.start(input, output);
}
