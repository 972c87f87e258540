import { packageExtension } from './lib/package.mjs';

await packageExtension();
