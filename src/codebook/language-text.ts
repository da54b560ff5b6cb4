// The only module that reaches the data of the built-in languages.
//
// Each language is shipped once, as a script that puts its text in a global slot. Such a script suits both `require`
// and `import`, and entries that are bundled apart share it. Node runs it on first use. A worker and a browser cannot
// run a file synchronously, so there the language must have been provided or imported before it is needed.
import { loadLanguage } from '#languages';
import { LopsidedError } from '../errors.js';

const slots = globalThis as Record<symbol, string | undefined>;

/** scripts/build.mjs writes the scripts that fill these. */
function slotOf(name: string): symbol {
  return Symbol.for(`lopsided.${name}.1`);
}

export function hasLanguage(name: string): boolean {
  return slots[slotOf(name)] !== undefined;
}

export function provideLanguage(name: string, text: string): void {
  slots[slotOf(name)] = text;
}

/** The language's data, as JSON. */
export function languageText(name: string): string {
  if (!hasLanguage(name)) loadLanguage(name);
  const text = slots[slotOf(name)];
  if (text !== undefined) return text;
  const entry = `lopsided/${name === 'english' ? '' : 'languages/'}${name}`;
  const problem = `the ${name} codebook is not loaded: call ${name}() from '${entry}' first`;
  throw new LopsidedError('MISSING_CODEBOOK', problem);
}
