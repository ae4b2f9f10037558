import { buildAll } from './launch/build-all.ts';

await buildAll();
