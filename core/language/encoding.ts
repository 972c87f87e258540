import * as isa from './isa';

function word(opcode: (typeof isa.OPCODES)[number], high: number, low: number): number {
  return (isa.OPCODES.indexOf(opcode) << 13) | (high << 5) | (low & 31);
}

/** An operation's word, with no delay or side-set. A count of 32, and a GPIO number past 31, keep their low five bits. */
export function encode(operation: isa.Operation): number {
  switch (operation.op) {
    case 'jmp':
      return word('jmp', isa.JMP_CONDITIONS.indexOf(operation.condition), operation.target);
    case 'wait': {
      const high = (operation.polarity << 2) | isa.WAIT_SOURCES.indexOf(operation.source);
      return word('wait', high, (isa.IRQ_MODES.indexOf(operation.mode) << 3) | operation.index);
    }
    case 'in':
      return word('in', isa.IN_SOURCES.indexOf(operation.source), operation.count);
    case 'out':
      return word('out', isa.OUT_DESTINATIONS.indexOf(operation.destination), operation.count);
    case 'push':
    case 'pull': {
      const high = (operation.op === 'pull' ? 4 : 0) | (operation.conditional ? 2 : 0) | (operation.block ? 1 : 0);
      return word('push', high, 0);
    }
    case 'put':
    case 'get':
      return word('push', operation.op === 'get' ? 4 : 0, operation.index === 'y' ? 0x10 : 0x18 | operation.index);
    case 'mov': {
      const low = (isa.MOV_OPERATIONS.indexOf(operation.operation) << 3) | isa.MOV_SOURCES.indexOf(operation.source);
      return word('mov', isa.MOV_DESTINATIONS.indexOf(operation.destination), low);
    }
    case 'irq': {
      const low = (isa.IRQ_MODES.indexOf(operation.mode) << 3) | operation.index;
      return word('irq', isa.IRQ_ACTIONS.indexOf(operation.action), low);
    }
    case 'set':
      return word('set', isa.SET_DESTINATIONS.indexOf(operation.destination), operation.value);
  }
}

/**
 * What a word does under PIO version 1, or undefined if its encoding is reserved. Bits that the chip ignores are
 * ignored here too, so encoding the result may give another word.
 */
export function decode(word: number): isa.Operation | undefined {
  const high = (word >> 5) & 7;
  const low = word & 31;
  switch (isa.OPCODES[(word >> 13) & 7]) {
    case 'jmp':
      return { op: 'jmp', condition: isa.JMP_CONDITIONS[high], target: low };
    case 'wait': {
      const [polarity, source] = [high >> 2, isa.WAIT_SOURCES[high & 3]];
      if (source === 'irq') return { op: 'wait', polarity, source, index: low & 7, mode: isa.IRQ_MODES[low >> 3] };
      return source === 'jmppin' && low > 3 ? undefined : { op: 'wait', polarity, source, index: low, mode: '' };
    }
    case 'in': {
      const source = isa.IN_SOURCES[high];
      return source && { op: 'in', source, count: low || 32 };
    }
    case 'out':
      return { op: 'out', destination: isa.OUT_DESTINATIONS[high], count: low || 32 };
    case 'push':
      if (low === 0) return { op: high & 4 ? 'pull' : 'push', conditional: !!(high & 2), block: !!(high & 1) };
      return high & 3 || low < 0x10 ? undefined : { op: high & 4 ? 'get' : 'put', index: low & 8 ? low & 7 : 'y' };
    case 'mov': {
      const [source, operation] = [isa.MOV_SOURCES[low & 7], isa.MOV_OPERATIONS.at(low >> 3)];
      if (!source || operation === undefined) return undefined;
      return { op: 'mov', destination: isa.MOV_DESTINATIONS[high], operation, source };
    }
    case 'irq':
      // With the clear bit set, the wait bit has no effect.
      if (high & 4) return undefined;
      return { op: 'irq', action: isa.IRQ_ACTIONS[Math.min(high, 2)], index: low & 7, mode: isa.IRQ_MODES[low >> 3] };
    case 'set': {
      const destination = isa.SET_DESTINATIONS.at(high);
      return destination && { op: 'set', destination, value: low };
    }
  }
}

/** The operation of a word that assembly text can spell bit for bit. */
export function decodeExactly(word: number, sideSet: isa.SideSet): isa.Operation | undefined {
  const operation = decode(word);
  const field = isa.delayAndSideField(isa.delayOf(word, sideSet), isa.sideOf(word, sideSet), sideSet);
  return operation && (encode(operation) | field) === word ? operation : undefined;
}
