// The one definition of the launch attributes. A test holds package.json to it.
import * as z from 'zod';
import { CHIP_NAMES } from '../core/chips';

export const launchSchema = z.object({
  program: z
    .string('Give the path of a .pio file or a bench.')
    .min(1, 'Give the path of a .pio file or a bench.')
    .describe('The .pio file, HackPWM file or bench to run.'),
  programName: z
    .string("Give a program's name.")
    .optional()
    .describe('The program to run, if the file has several and no bench.'),
  system: z.string("Give a system's title.").optional().describe('The HackPWM system to run, if the file has several.'),
  store: z
    .string('Give a path.')
    .optional()
    .describe('A HackPWM\'s saved /store/TITLE.json, whose knob settings take the place of "d".'),
  firmwareVersion: z
    .int('Give a whole number.')
    .optional()
    .describe('The "version" that a HackPWM expects. Default: the setting pioscope.hackpwm.version.'),
  stopOnEntry: z.boolean('Use true or false.').optional().describe('Stop before cycle 0. Default: false.'),
  target: z.enum(['emulator'], 'Use "emulator".').optional().describe('What runs the program. Default: emulator.'),
  chip: z
    .enum(['auto', ...CHIP_NAMES], 'Use "auto", "rp2040" or "rp2350".')
    .optional()
    .describe('The chip, for a program with no bench. Default: the setting pioscope.chip.'),
  clock: z
    .union([z.string(), z.number()], 'Give a frequency such as "125MHz".')
    .optional()
    .describe('The system clock, for a program with no bench. Default: the setting pioscope.clock.'),
});

export type LaunchArguments = z.infer<typeof launchSchema>;

/** For package.json. `npm run manifest` writes them there. */
export function configurationAttributes(): object {
  const { required, properties } = z.toJSONSchema(launchSchema, { target: 'draft-7' });
  return { launch: { required, properties } };
}
