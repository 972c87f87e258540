export const MNEMONICS = ['jmp', 'wait', 'in', 'out', 'push', 'pull', 'mov', 'irq', 'set', 'nop'] as const;

export const DIRECTIVES = [
  '.program',
  '.define',
  '.side_set',
  '.wrap_target',
  '.wrap',
  '.origin',
  '.word',
  '.pio_version',
  '.clock_div',
  '.fifo',
  '.mov_status',
  '.in',
  '.out',
  '.set',
  '.lang_opt',
] as const;
export type Directive = (typeof DIRECTIVES)[number];

const words = (text: string): string[] => text.split(' ');

/** Programs written for SDK 1.x may use these as names. */
export const ADDED_IN_SDK_2: ReadonlySet<string> = new Set(
  words('jmppin next prev txrx tx rx txput txget putget rp2040 rp2350 rxfifo txfifo left right auto manual'),
);

export const NUMBER_WORDS: ReadonlyMap<string, number> = new Map([
  ['zero', 0],
  ['one', 1],
]);

const SYNONYMS = [
  ['optional', 'opt'],
  ['sideset', 'side'],
  ['side_set', 'side'],
] as const;

/** Each reserved word in lower case, and the spelling that the parser knows it by. */
export const KEYWORDS: ReadonlyMap<string, string> = new Map<string, string>([
  ...[
    ...MNEMONICS,
    ...ADDED_IN_SDK_2,
    ...NUMBER_WORDS.keys(),
    ...words('public opt side pin gpio osre pins null pindirs x y pc exec isr osr status'),
    ...words('block noblock iffull ifempty rel clear nowait'),
  ].map((word) => [word, word] as const),
  ...SYNONYMS,
]);
