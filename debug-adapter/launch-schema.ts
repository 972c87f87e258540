// The one definition of the launch attributes. A test holds package.json to it.
import * as z from 'zod';
import { CHIP_NAMES } from '../core/chips';

export const launchSchema = z.object({
  program: z
    .string('Give the path of a .pio file or a bench.')
    .min(1, 'Give the path of a .pio file or a bench.')
    .describe('The .pio file or bench to run.'),
  programName: z
    .string("Give a program's name.")
    .optional()
    .describe('The program to run, if the file has several and no bench.'),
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
