// Turns a codebook into a shared code, once for each codebook that cannot change.
import { checkHead } from './check.js';
import type { Codebook } from './codebook.js';
import { compileEnglish } from './english/code.js';
import { compileLearned } from './learned/code.js';
import { compileListed } from './listed.js';
import type { SharedCode } from './shared-code.js';

/** The codes of frozen codebooks. Any other may have changed since it was last used. */
const sealed = new WeakMap<Codebook, SharedCode>();

function compile(value: unknown): SharedCode {
  const head = checkHead(value);
  if (head.version > 2 && head.fields.learned !== undefined) return compileLearned(head);
  const isEnglish = head.version > 1 && head.fields.english !== undefined;
  return isEnglish ? compileEnglish(head) : compileListed(head);
}

export function freeze<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null) for (const child of Object.values(value)) freeze(child);
  return Object.freeze(value);
}

/** Checks a codebook and freezes it, so that it need be compiled only once. */
export function sealCodebook(value: unknown): Codebook {
  const code = compile(value);
  const codebook = freeze(value as Codebook);
  sealed.set(codebook, code);
  return codebook;
}

export function sharedCodeOf(codebook: Codebook): SharedCode {
  return sealed.get(codebook) ?? compile(codebook);
}
