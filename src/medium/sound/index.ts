// All of sound that is loaded only when it is needed; medium.ts does that. None of it needs Node.
export { copyLetters, copyPlain } from './copy.js';
export { textOf } from './grammars.js';
export { AMPLITUDE } from './keyer.js';
export { listenForMessages } from './transmissions.js';
export { signsOf, Transmitter } from './transmitter.js';
export { SAMPLE_RATE, wavHeader } from './wav.js';
