// What C can do to one machine, by the SDK's functions or through its registers.
import { decodeConfig } from '../../emulator/registers';
import { decode } from '../../language/encoding';
import { sideOf } from '../../language/isa';
import { type MachineConfig, type PinGroup, pinsOf } from '../../emulator/config';
import type { Token } from '../tokens';
import { type Config, type Field, type Fields, REGISTER_NAMES } from './config';
import { type Fact, settled } from './fact';
import type { Block, Model, Tenure } from './model';

const MOST_WORDS = 256;
const MOST_FORCED = 64;

export function decoded(
  { chip, blocks }: Model,
  { config, block, start }: Pick<Tenure, 'config' | 'block' | 'start'>,
): MachineConfig {
  const gpioBase = start?.gpioBase ?? blocks[block].gpioBase;
  const [CLKDIV, EXECCTRL, SHIFTCTRL, PINCTRL] = REGISTER_NAMES.map((name) => config.word(name, gpioBase));
  return decodeConfig({ CLKDIV, EXECCTRL, SHIFTCTRL, PINCTRL }, chip.version);
}

/** Whether a change still belongs to the set-up. Words that are sent after a later one may be meant for it. */
export function isOpen(tenure: Tenure, at: Token): boolean {
  if (tenure.start) [tenure.changedAt, tenure.wordsEnd] = [tenure.changedAt ?? at, tenure.wordsEnd ?? at];
  return !tenure.start;
}

const isCertain = (tenure: Tenure, { doubt }: Fact): boolean => !doubt || doubt === tenure.doubt;

/** Whether a forced instruction does the same whatever the configuration. */
function loadsRegister({ value = 0 }: Fact): boolean {
  const operation = decode(value);
  return operation?.op === 'set' && (operation.destination === 'x' || operation.destination === 'y');
}

export function configure(model: Model, tenure: Tenure, changes: Fields, at: Token): void {
  const fields = Object.keys(changes) as Field[];
  if (fields.every((field) => changes[field]?.value === tenure.config.get(field)) && tenure.start) return;
  if (!isOpen(tenure, at)) return;
  if (!tenure.forced.every(loadsRegister) && fields.some((field) => !/^(INT|FRAC|WRAP_\w+)$/.test(field)))
    model.caveat(at, 'Instructions forced before this change are run after it', tenure.caveats);
  const merged = fields.map((field) => [field, changes[field] && settled(tenure.config.fields[field], changes[field])]);
  tenure.config = tenure.config.with(Object.fromEntries(merged) as Fields);
}

function writePins(model: Model, tenure: Tenure, group: PinGroup, directions: boolean, data: number, fact: Fact): void {
  const { gpioBase, index } = model.blocks[tenure.block];
  const key = directions ? (`direction${index}` as const) : (`value${index}` as const);
  pinsOf(group).forEach((pin, bit) =>
    model.setPin(gpioBase + pin, key, { ...fact, value: (data >> bit) & 1, from: undefined }),
  );
}

/** A jump that takes a running machine to a program that it has not run yet starts a new use of it. */
function divert(model: Model, tenure: Tenure, instruction: Fact): boolean {
  const [block, operation] = [model.blocks[tenure.block], decode((instruction.value ?? 0xffff) & 0xffff)];
  const target = operation?.op === 'jmp' && !operation.condition ? operation.target : -1;
  const placed = block.memory[target];
  const hasRun = ({ start, entry, block: index, sm }: Tenure): boolean =>
    index === block.index && sm === tenure.sm && (start?.placed ?? block.memory[entry?.value ?? 0]) === placed;
  if (!tenure.isEnabled || !placed || model.tenures.some(hasRun)) return false;
  const next = model.begin(block, tenure.sm, instruction.at, tenure.config, true);
  Object.assign(next, { entry: { ...instruction, value: target }, isEnabled: true, isDiverted: true });
  for (const word of tenure.fresh) put(model, next, word);
  return true;
}

/** A jump, and a write to pins, become part of the set-up. Their side-set acts as any instruction's does. */
export function force(model: Model, tenure: Tenure, instruction: Fact): void {
  const { value, at } = instruction;
  if (divert(model, tenure, instruction) || !isOpen(tenure, at)) return;
  const note = (text: string): void => model.caveat(at, text, tenure.caveats);
  if (value === undefined) return note('A forced instruction that cannot be worked out is left out');
  if (!isCertain(tenure, instruction)) return note('An instruction that may not be forced is left out');
  if (tenure.forced.length >= MOST_FORCED)
    return note(`Forced instructions after the first ${MOST_FORCED} are left out`);
  tenure.isDiverted ||= tenure.isEnabled;
  const [word, { set, sideSet }, { fields }] = [value & 0xffff, decoded(model, tenure), tenure.config];
  const operation = decode(word);
  const isKnown = (field: Field): boolean => !fields[field] || fields[field].value !== undefined;
  const isFirst = tenure.forced.every(loadsRegister);
  if (isFirst && operation?.op === 'jmp' && !operation.condition)
    tenure.entry = { ...instruction, value: operation.target };
  else if (isFirst && operation?.op === 'set' && operation.destination.startsWith('pin') && isKnown('SET_BASE'))
    writePins(model, tenure, set, operation.destination === 'pindirs', operation.value, instruction);
  else return void tenure.forced.push({ ...instruction, value: word });
  const side = sideOf(word, sideSet);
  const keyOf = (pin: number): string =>
    `${sideSet.pindirs ? 'direction' : 'value'}${tenure.block} ${model.blocks[tenure.block].gpioBase + pin} 1`;
  const changes = side !== undefined && (side > 0 || pinsOf(sideSet).some((pin) => model.pinHistory.has(keyOf(pin))));
  if (changes && isKnown('SIDESET_BASE')) writePins(model, tenure, sideSet, sideSet.pindirs, side, instruction);
}

export function put(model: Model, tenure: Tenure, word: Fact): void {
  if (tenure.fresh.length < MOST_FORCED) tenure.fresh.push(word);
  if (word.value === undefined || !isCertain(tenure, word) || tenure.words.length >= MOST_WORDS)
    tenure.wordsEnd ??= word.at;
  if (tenure.wordsEnd) return;
  if (tenure.words.length === 0) tenure.isLooping = model.isInEndlessLoop;
  tenure.words.push({ ...word, value: (word.value ?? 0) >>> 0 });
}

export function enable(tenure: Tenure, { value, doubt }: Fact): void {
  // One that may be started is of interest as started.
  if (value !== 0 || !doubt) tenure.isEnabled = value !== 0;
}

/** `pio_sm_init`: it empties the FIFOs and leaves X and Y. */
export function initialise(model: Model, block: Block, sm: number, entry: Fact, config: Config): void {
  const old = block.machines[sm];
  const kept = old && !old.start ? old.forced : [];
  const tenure = model.begin(block, sm, entry.at, config);
  model.changes++;
  if (entry.value === undefined) tenure.entry = entry;
  else force(model, tenure, entry);
  tenure.forced.push(...kept.filter(loadsRegister));
  if (!kept.every(loadsRegister))
    model.caveat(entry.at, 'Instructions forced before this are left out', tenure.caveats);
}
