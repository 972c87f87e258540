// The source of a kernel. Only numbers go into it, and never any text of the user's.
//
// A cycle in which no machine is `busy` may be followed by a skip over cycles in which all of them only count.
// The FIFOs need `serving` only after a word has moved.
// A stall counts as that once it has been tried since anything `movedAt`, and since the pads' last change was `seenAt`.
import type { Run } from '../bench/run';
import { INPUT_LAG } from '../emulator/pads';
import type { Block } from '../emulator/state';
import { GIVE_UP, GROUPS, STALLS } from './instruction';
import { BATCH_SIZE, type Guards } from './kernel';
import { type MachineSource, machineSource } from './machine';

const LAGS = [4, 3, 2, 1];

const listOf = (names: readonly (string | undefined)[]): string => JSON.stringify(names).replace('null', 'undefined');

const PRELUDE = `'use strict';
const SIZE=${BATCH_SIZE},STALLS=${listOf(STALLS)},GROUPS=${listOf(GROUPS)};
const fifos=new Int32Array(16*12),registers=new Int32Array(4*12),cold=new Int32Array(256);
function fill(ring,at,words){for(let i=0;i<words.length;i++)ring[at+i]=words[i];return words.length|0}
function spill(words,ring,at,head,count){while(words.length>count)words.pop();for(let i=0;i<count;i++)words[i]=ring[at+(head+i&7)]>>>0}
function reverse(v){v=v>>>1&0x55555555|(v&0x55555555)<<1;v=v>>>2&0x33333333|(v&0x33333333)<<2;v=v>>>4&0x0f0f0f0f|(v&0x0f0f0f0f)<<4;
v=v>>>8&0xff00ff|(v&0xff00ff)<<8;return v>>>16|v<<16}`;

const each = <T>(items: readonly T[], source: (item: T) => string, between = '\n'): string =>
  items.map(source).join(between);

/** Moves the variables that most cycles leave alone into an array, which saves the engine from shuffling them about. */
function withColdInMemory(source: string): string {
  const cold = /(?<![.\w])(th|rh|tn|rn|next|lost|stall|stalledAt|delay|loop|fdebug|written|turns|group|x|y)\d+\b/g;
  const names = [...new Set(source.match(cold))];
  return (
    each(names, (name) => `cold[${names.indexOf(name)}]=${name};`) +
    source.replace(cold, (name) => `cold[${names.indexOf(name)}]`)
  );
}

/** Follows `updatePads`. Leaves each bank's new levels in `now`. */
function padsSource({ chip }: Run, banks: readonly number[], blocks: readonly Block[], guards: Guards): string {
  const inBank = (name: string, { index, gpioBase }: Block, bank: number): string =>
    gpioBase ? `${name}${index}${bank ? '>>>' : '<<'}16` : bank ? '0' : `${name}${index}`;
  const drive = (bank: number): string => `let now${bank}=outside${bank}|past1_${bank}&floating${bank},outputs${bank}=0;
${each(blocks, (block) => `data=(${inBank('dirs', block, bank)})&${chip.banks[bank].owners[block.index] | 0};outputs${bank}|=data;now${bank}=now${bank}&~data|(${inBank('values', block, bank)})&data;`)}
${guards.fights[bank] ? `if(outputs${bank}&driven${bank}&(now${bank}^outside${bank})&${guards.fights[bank] | 0})${GIVE_UP}` : ''}`;
  const wires = each(chip.wires, ({ from, to }) => {
    const [now, bit] = [`now${to >> 5}`, 1 << to];
    const fight = guards.fights[to >> 5] & bit ? `else if((${now}&${bit})!==data)${GIVE_UP}` : '';
    return `data=(now${from >> 5}>>>${from & 31}&1)<<${to & 31};if(!(outputs${to >> 5}&${bit}))${now}=${now}&${~bit}|data;${fight}`;
  });
  return each(banks, drive) + wires;
}

export function kernelSource(run: Run, guards: Guards): string {
  const { bench, chip, slots } = run;
  const machines = slots.map((_, index) => machineSource(run, index, guards));
  const all = (part: keyof MachineSource, between?: string): string =>
    each(machines, (machine) => machine[part], between);
  const blocks = chip.blocks.filter((block) => slots.some((slot) => slot.block === block));
  const banks = blocks.some(({ gpioBase }) => gpioBase) || bench.pins.some(({ gpio }) => gpio >= 32) ? [0, 1] : [0];
  const clock = all('clock');
  const flagged = chip.blocks
    .map(({ index }) => index)
    .filter((index) => new RegExp(`(irq|set|clear)${index}`).test(clock));
  const pass = (bank: number, levels: string): string =>
    each(LAGS, (lag) => `past${lag}_${bank}=${lag > 1 ? `past${lag - 1}_${bank}` : levels};`, '');
  const start = `${PRELUDE}
return function(state,cycles,batch,tx){
const {blocks,banks,cycle}=state.chip,{times,received}=batch;
let t=0,end=cycles|0,data=0,side=0,changes=0,words=0,movedAt=0,seenAt=${INPUT_LAG},serving=1,skipped=0;
${each(blocks, ({ index: b }) => `let values${b}=blocks[${b}].values|0,dirs${b}=blocks[${b}].directions|0,fdebug${b}=blocks[${b}].fdebug|0;`)}
${each(flagged, (b) => `let irq${b}=blocks[${b}].irq|0,set${b}=0,clear${b}=0;`)}
${each(
  banks,
  (
    b,
  ) => `const bank${b}=banks[${b}],levels${b}=batch.levels[${b}],driven${b}=bank${b}.driven|0,floating${b}=bank${b}.floating&~driven${b},outside${b}=bank${b}.drive&driven${b}|bank${b}.pullUp&~driven${b};
let ${each(LAGS, (lag) => `past${lag}_${b}=bank${b}.history[cycle-${lag}&3]|0`, ',')};batch.before[${b}]=past1_${b};`,
)}
${all('load')}
let wasFree=${all('isHeld', '&&')}?0:1;`;
  const rest = `for(;t<end;t=t+1|0){
let busy=0;
if(serving){serving=0;
${all('serve')}}
${clock}
${each(flagged, (b) => `if(set${b}|clear${b}){irq${b}=irq${b}&~clear${b}|set${b};set${b}=clear${b}=0;movedAt=t}`)}
${padsSource(run, banks, blocks, guards)}
if(${each(banks, (b) => `now${b}!==past1_${b}`, '||')}){times[changes]=t;${each(banks, (b) => `levels${b}[changes]=now${b};`)}seenAt=t+${INPUT_LAG}|0;changes=changes+1|0;if(changes===SIZE)end=t+1|0}
${each(banks, (b) => pass(b, `now${b}`))}
${guards.allStalled ? `if(!(${all('isHeld', '&&')}))wasFree=1;else if(wasFree)end=t+1|0;` : ''}
if(busy|serving)continue;
let idle=end-t-1|0;
${all('limit')}
if(idle<=0)continue;
${all('skip')}
for(let i=0;i<idle&&i<${INPUT_LAG - 1};i++){${each(banks, (b) => pass(b, `now${b}`))}}
t=t+idle|0;skipped=skipped+idle|0;
}
${all('store')}
${each(blocks, ({ index: b }) => `blocks[${b}].values=values${b};blocks[${b}].directions=dirs${b};blocks[${b}].fdebug=fdebug${b};`)}
${each(flagged, (b) => `blocks[${b}].irq=irq${b};`)}
${each(banks, (b) => `bank${b}.levels=past1_${b};${each(LAGS, (lag) => `bank${b}.history[cycle+t-${lag}&3]=past${lag}_${b};`, '')}`)}
batch.start=cycle;batch.work=t-skipped;batch.banks=${banks.length};batch.changes=changes;batch.words=words;
return t}`;
  return start + withColdInMemory(rest);
}
