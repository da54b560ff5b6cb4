// The WebAssembly module's exports. kernel/module.ts declares the same list for its callers.
export { copyBits, findBits } from './bits';
export { useChecks } from './checks';
export { shortenMessage } from './checksum';
export { codeFields, codeLongerTokens, codeSingleBytes } from './code-table';
export { countBytes, countNumbers } from './count';
export { readByteLanes } from './decode-bytes';
export { buildTokenLookup, readTokenLanes, readTokens } from './decode-tokens';
export { usePairs, useTree, writeSymbols } from './encode';
export { costOfBits, useLetters } from './letters';
export { buildMachine } from './machine';
export {
  isProved,
  isSpent,
  levelOf,
  mend,
  ownPaths,
  pathCount,
  positionOf,
  roomToMend,
  sentBitsOf,
  startMending,
  starvedPath,
  tracePath,
  useLetterErrors,
  useLevels,
  useMishearings,
} from './mend';
export { status, stopPosition } from './outcome';
export { interpolate } from './parity';
export { codeBit, codeCount, codeField, finishRange, isOverrun, startRange } from './range-coder';
export { buildRankLookup, readRaw, readRawLanes, shortLevel, shortPosition } from './raw-decode';
export { buildUnrankLookup, writeRaw } from './raw-encode';
export { isClosed, scramble, shape, stopNode, unshape, useDensity, useStrides, walk, walkLetters } from './shape';
export { sortTokens } from './sort';
export { foreignBytes, readText, textState, useText, writeText } from './text';
export { cutTokens, lengthOfTokens, numberTokens } from './tokens';
export { useVarn } from './varn';
export { useChildren } from './walk';

/** Below this lies the module's own data. */
export const firstFree: usize = __heap_base;
