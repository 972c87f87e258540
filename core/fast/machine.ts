// One machine's parts of a kernel. They follow `emulator/machine.ts` and the FIFO service in `bench/run.ts`.
//
// Besides the registers: `ic` and `oc` are the shift counts; `th`, `tn`, `rh` and `rn` are each FIFO's head and level;
// `written`, `turns` and `group` are the latest pin write; `stalledAt` is the time of the latest stalled attempt;
// and `loop` is 1 more than the address of a jump to itself that has just been taken.
import type { Run } from '../bench/run';
import { DIVIDER_ONE, MEMORY_WORDS } from '../chips';
import type { MachineConfig } from '../emulator/config';
import { txDepth } from '../emulator/fifo';
import { operationFor } from '../emulator/machine';
import { delayOf, sideOf } from '../language/isa';
import { GIVE_UP, InstructionWriter, STALLS, TAKE_TX, maskOf, writePins } from './instruction';
import type { Guards } from './kernel';

export interface MachineSource {
  load: string;
  serve: string;
  clock: string;
  /** Lowers `idle` to the number of coming cycles in which the machine only counts. */
  limit: string;
  /** Does that counting for `idle` cycles. */
  skip: string;
  store: string;
  /** An expression. */
  isHeld: string;
}

/** A jump to itself, which can be counted instead of run. */
interface Loop {
  address: number;
  counter: string | undefined;
  ticks: number;
}

const outputsOf = ({ out, set, sideSet }: MachineConfig): number => maskOf(out) | maskOf(set) | maskOf(sideSet);

const LOAD = `const m$=blocks[#].machines[@];
let pc$=m$.pc|0,x$=m$.x|0,y$=m$.y|0,isr$=m$.isr|0,osr$=m$.osr|0,ic$=m$.isrCount|0,oc$=m$.osrCount|0,due$=m$.due|0,delay$=m$.delay|0,
stall$=STALLS.indexOf(m$.stall)|0,written$=m$.pinWrite.data|0,turns$=m$.pinWrite.directions?1:0,group$=GROUPS.indexOf(m$.pinWrite.group)|0,
th$=0,rh$=0,tn$=fill(fifos,16*$,m$.tx),rn$=fill(fifos,16*$+8,m$.rx),next$=state.nextWord[$]|0,lost$=0,stalledAt$=-1,loop$=0;
const tx$=tx[$];fill(registers,4*$,m$.rxRegisters);`;

const STORE = `m$.pc=pc$;m$.x=x$>>>0;m$.y=y$>>>0;m$.isr=isr$>>>0;m$.osr=osr$>>>0;m$.isrCount=ic$;m$.osrCount=oc$;m$.delay=delay$;
m$.stall=STALLS[stall$];m$.pinWrite.data=written$>>>0;m$.pinWrite.directions=turns$===1;m$.pinWrite.group=GROUPS[group$];m$.lostWords+=lost$;
spill(m$.tx,fifos,16*$,th$,tn$);spill(m$.rx,fifos,16*$+8,rh$,rn$);spill(m$.rxRegisters,registers,4*$,0,4);state.nextWord[$]=next$;`;

/** The system's side of the FIFOs. */
function service({ bench, slots }: Run, index: number): string {
  const { tx, rx } = bench.machines[index];
  const hasRoom = (to: number): string => `tn${to}<${txDepth(slots[to].machine.config.fifo)}`;
  const put = (to: number, word: string): string =>
    `fifos[${16 * to}+(th${to}+tn${to}&7)]=${word};tn${to}=tn${to}+1|0;`;
  const feeds = tx.words.length ? `${hasRoom(index)}&&next$<${tx.words.length}` : 'false';
  const drains = rx === 'hold' ? 'false' : rx === 'drain' ? 'rn$!==0' : `rn$!==0&&${hasRoom(rx.to)}`;
  return `if(${feeds}){${put(index, 'tx$[next$]')}next$=next$+1|0;${tx.repeat ? `if(next$===${tx.words.length})next$=0;` : ''}movedAt=t;serving=1}
if(${drains}){data=fifos[16*$+8+rh$];rh$=rh$+1&7;rn$=rn$-1|0;${typeof rx === 'object' ? put(rx.to, 'data') : ''}movedAt=t;serving=1;
received[3*words]=t;received[3*words+1]=$;received[3*words+2]=data;if(++words>=SIZE)end=t+1|0}`;
}

/** The cases of the `switch` on the PC. Outside its own program a machine is left to the interpreter. */
function casesOf({ bench, chip, slots }: Run, index: number, guards: Guards, loops: Loop[]): string {
  const slot = slots[index];
  const { block, machine } = slot;
  const { config } = machine;
  const { offset, program } = bench.machines[index];
  const isShared = slots.some(
    (other) => other !== slot && other.block === block && outputsOf(other.machine.config) & maskOf(config.sideSet),
  );
  const cases = program.instructions.map((_, at) => {
    const address = offset + at;
    const word = block.memory[address];
    const [operation, delay, side] = [
      operationFor(word, chip.model.version),
      delayOf(word, config.sideSet),
      sideOf(word, config.sideSet),
    ];
    const isGuarded = (masks: readonly number[]): boolean => !!((masks[index] >>> address) & 1);
    if (isGuarded(guards.attempts)) return '';
    const sideSet =
      side === undefined
        ? ''
        : config.sticky
          ? `side=${side};`
          : writePins(block.index, config.sideSet, config.sideSet.pindirs, side);
    // A side-set that is made again and again changes nothing, unless a sticky write or another machine has the same pins.
    const isStill = side === undefined || !(isShared || config.sticky);
    const counter =
      operation.op === 'jmp' && operation.target === address ? /^(?:([xy])--)?$/.exec(operation.condition) : null;
    const isLoop = counter && isStill && !isGuarded(guards.starts);
    if (isLoop) loops.push({ address, counter: counter[1], ticks: delay + 1 });
    const busy = delay || config.divider >= 2 * DIVIDER_ONE ? '' : 'busy=1;';
    const finish = (pc: string | number, more: string): string =>
      `pc$=${pc};stall$=0;${delay ? `delay$=${delay};` : ''}${sideSet}${more}break;`;
    const writer = new InstructionWriter(chip, slot, {
      next: finish(
        address === config.wrap ? config.wrapTarget : (address + 1) % MEMORY_WORDS,
        isLoop ? `loop$=0;${busy}` : busy,
      ),
      jump: (target) => finish(target, isLoop ? `loop$=${address + 1};` : busy),
      stall: (why) => `stall$=${STALLS.indexOf(why)};stalledAt$=${isStill ? 't' : -1};${sideSet}break;`,
      starved: isGuarded(guards.starved) ? GIVE_UP : '',
      lost: isGuarded(guards.lost) ? GIVE_UP : '',
    });
    return `case ${address}:${isGuarded(guards.starts) ? `if(!stall$)${GIVE_UP}` : ''}${writer.source(operation)}`;
  });
  return `switch(pc$){\n${cases.join('\n')}\ndefault:${GIVE_UP}}`;
}

/** A machine's own cycles are ticks. The one that is `n` ticks ahead falls in cycle ⌊(due + n × divider) / 256⌋. */
function skipping(
  loops: readonly Loop[],
  { divider }: MachineConfig,
  isRefillDue: string,
): Pick<MachineSource, 'limit' | 'skip'> {
  const inLoops = (source: (loop: Loop) => string): string =>
    loops.map((loop) => `if(loop$===${loop.address + 1}){${source(loop)}}`).join('');
  const isDivided = divider !== DIVIDER_ONE;
  const limit = `if(!(stall$&&stalledAt$>movedAt&&stalledAt$>seenAt)){let ticks=delay$;
${inLoops(({ counter, ticks }) => (counter ? `ticks+=(${counter}$>>>0)*${ticks}` : 'ticks=end'))}if(${isRefillDue})ticks=0;
const cycles=${isDivided ? `(due$+ticks*${divider})/${DIVIDER_ONE}` : 'ticks'};if(cycles<idle)idle=cycles|0}`;
  const skip = `{const ticks=${isDivided ? `Math.ceil((${DIVIDER_ONE}*idle-due$)/${divider})|0;due$=due$+ticks*${divider}-${DIVIDER_ONE}*idle|0` : 'idle'};
delay$=delay$-ticks|0;if(delay$<0){${inLoops(({ counter, ticks }) => `const passes=Math.ceil(-delay$/${ticks})|0;${counter ? `${counter}$=${counter}$-passes|0;` : ''}delay$=delay$+passes*${ticks}|0`)}if(delay$<0)delay$=0}}`;
  return { limit, skip };
}

export function machineSource(run: Run, index: number, guards: Guards): MachineSource {
  const { block, machine } = run.slots[index];
  const { config, enabled } = machine;
  const hasDelays = block.memory.some((word) => delayOf(word, config.sideSet));
  const loops: Loop[] = [];
  const isRefillDue = config.out.auto ? `oc$>=${config.out.threshold}&&tn$!==0` : 'false';
  const tick = `${hasDelays ? 'if(delay$)delay$=delay$-1|0;else ' : ''}${casesOf(run, index, guards, loops)}\nif(${isRefillDue}){osr$=${TAKE_TX}oc$=0;movedAt=t}`;
  const divided =
    config.divider === DIVIDER_ONE
      ? tick
      : `if(due$<${DIVIDER_ONE}){due$=due$+${config.divider}|0;${tick}}due$=due$-${DIVIDER_ONE}|0;`;
  const hold = (group: 'out' | 'set'): string =>
    `if(turns$){${writePins(block.index, config[group], true, 'written$')}}else{${writePins(block.index, config[group], false, 'written$')}}`;
  const sticky = `if(group$===1){${hold('out')}}else if(group$===2){${hold('set')}}if(side>=0){${writePins(block.index, config.sideSet, config.sideSet.pindirs, 'side')}}`;
  const { limit, skip } = skipping(loops, config, isRefillDue);
  const parts: MachineSource = {
    load:
      LOAD.replace('#', String(block.index)).replace('@', String(machine.index)) +
      (hasDelays ? '' : `if(delay$)${GIVE_UP}`),
    serve: service(run, index),
    // In the cycle after a side-set, a sticky write takes its pins back.
    clock: config.sticky ? `side=-1;${enabled ? divided : ''}${sticky}if(side>=0)busy=1;` : enabled ? divided : '',
    limit: enabled ? limit : '',
    skip: enabled ? skip : '',
    store: STORE,
    isHeld: enabled ? `stall$>${STALLS.indexOf('refill')}` : 'true',
  };
  return Object.fromEntries(
    Object.entries(parts).map(([key, text]) => [key, (text as string).replaceAll('$', String(index))]),
  ) as unknown as MachineSource;
}
