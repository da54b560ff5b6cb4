// The WebAssembly module's exports. kernel/module.ts declares the same list for its callers.
export { copyBits, findBits } from './bits';
export { buildByteTables } from './byte-tables';
export { countBytes, countNumbers } from './count';
export { readByteLanes } from './decode-bytes';
export { buildTokenTable, readTokens } from './decode-tokens';
export { useTree, writeSymbols } from './encode';
export { costOfBits, useLetters } from './letters';
export { status, stopPosition } from './outcome';
export { buildRawTable, readRaw, readRawLanes, shortLevel, shortPosition } from './raw-decode';
export { buildRawGuide, writeRaw } from './raw-encode';
export { foreignOffset, readText, textState, useText, writeText } from './text';
export { useVarn } from './varn';
export { useChildren } from './walk';

/** Below this lies the module's own data. */
export const firstFree: usize = __heap_base;
