// Stands between sound and the rest. The build puts another file in its place (scripts/bundling.mjs): in Node one that
// loads the code on the first call, and in a browser, which cannot do that synchronously, one that gives nothing.
import * as sound from './index.js';

export const loadSound = (): typeof sound | undefined => sound;
