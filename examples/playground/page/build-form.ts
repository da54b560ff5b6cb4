// The form of Build. An example, a file or a long paste replaces the user's table, so each can be undone.

import { showBytes } from '../../../src/text/numbers.js';
import { decodeTextFile } from '../../../src/text/text-file.js';
import type { BuildRequest } from '../worker/build.js';
import { onFile, quickenPaste } from './input.js';
import { Form, keep, recall, type Values } from './memory.js';
import { create, find, read, showSentence } from './view.js';

function example(rows: string, costs: string): Values {
  return { weights: `symbol weight,${rows}`.replaceAll(',', '\n'), columns: '', costs, cap: '', ordered: false };
}

const EXAMPLES = {
  'Keyboard hints': example(
    'search 310,inbox 240,next 150,back 90,reply 60,archive 45,drafts 20,help 15',
    'f=1,g=2,z=5',
  ),
  'Dots and dashes': example('e 127,t 91,a 82,o 75,i 70,n 67,s 63,h 61,r 60,d 43,l 40,u 28', '.=1,-=3'),
  'Equal costs': example('sun 40,cloud 25,rain 15,wind 8,fog 5,snow 4,hail 2,storm 1', 'binary'),
};
const MOST_UNDOS = 10;
/** A text box that holds more takes the browser too long. */
const MOST_FILE_BYTES = 2 ** 22;

async function textOf(file: File): Promise<string> {
  if (file.size > MOST_FILE_BYTES)
    throw new Error(`it is over ${showBytes(MOST_FILE_BYTES)}; give it to "lopsided build --weights"`);
  return decodeTextFile(new Uint8Array(await file.arrayBuffer()), 'INVALID_TABLE');
}

/** Calls `ask` now, and after each change. */
export function startForm(ask: (request: BuildRequest) => void): void {
  const undo = find('#undo');
  const earlier = recall<Values[]>('undo') ?? [];
  const update = (): void => {
    const { ordered, certified } = form.values;
    undo.hidden = earlier.length === 0;
    find('#file-problem').textContent = '';
    const texts = {
      weights: read('weights'),
      columns: read('columns').trim(),
      costs: read('costs').trim(),
      cap: read('cap').trim(),
    };
    ask({ ...texts, ordered: ordered === true, certified: certified === true });
  };
  const form = new Form('build', ['weights', 'columns', 'costs', 'cap', 'ordered', 'certified'], update);
  const setAside = (): void => {
    const { values } = form;
    const isSame = (other: Values): boolean => Object.keys(other).every((id) => other[id] === values[id]);
    // Examples are not kept, so that the user's own table is one step back however many were tried.
    if (values.weights === '' || Object.values(EXAMPLES).some(isSame)) return;
    earlier.push(values);
    earlier.splice(0, earlier.length - MOST_UNDOS);
    keep('undo', earlier);
  };
  const replace = (values: Values): void => {
    setAside();
    form.fill(values);
  };

  undo.onclick = (): void => {
    const values = earlier.pop() ?? {};
    keep('undo', earlier);
    form.fill(values);
    if (undo.hidden) find('#weights').focus();
  };
  for (const [name, values] of Object.entries(EXAMPLES)) {
    find('#examples').append(create('button', { type: 'button', onclick: () => replace(values) }, name));
  }
  quickenPaste(find('#weights'), setAside);
  onFile(find('#build-panel'), async (file) => {
    try {
      replace({ weights: await textOf(file), columns: '' });
    } catch (error) {
      find('#file-problem').textContent = showSentence(
        `the file "${file.name}" was not read: ${(error as Error).message}`,
      );
    }
  });
  if (recall('build')) update();
  else form.fill(EXAMPLES['Keyboard hints']);
}
