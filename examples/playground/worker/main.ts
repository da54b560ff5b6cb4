// A worker's entry. It does the one job that it is named after, a request at a time.
import { builtInCodebook } from '../../../src/codebook/built-in.js';
import { hasLanguage } from '../../../src/codebook/language-text.js';
import { encodeMessage, getChannel } from '../../../src/web.js';
import { FieldError, type JobName, type Jobs, type Reply } from '../jobs.js';
import { buildJob } from './build.js';
import { fetchLanguage } from './languages.js';
import { noiseJob } from './noise.js';
import { listenJob, receiveJob } from './receive.js';
import { sendJob } from './send.js';

const JOBS: Jobs = { send: sendJob, noise: noiseJob, receive: receiveJob, listen: listenJob, build: buildJob };

function reply(message: Reply<unknown>): void {
  self.postMessage(message);
}

/** Loading the words is kept out of the job, which the page would take for a slow one. */
async function prepare(language: string | undefined): Promise<void> {
  if (language === undefined || hasLanguage(language)) return;
  await fetchLanguage(language);
  encodeMessage('ready', { codebook: builtInCodebook(language, getChannel('cw')) });
}

async function answer({ data }: MessageEvent): Promise<void> {
  try {
    await prepare(data.language);
    reply({ progress: 0 });
    reply({ answer: await JOBS[self.name as JobName](data, (progress) => reply({ progress })) });
  } catch (error) {
    const field = error instanceof FieldError ? error.field : undefined;
    reply({ problem: { message: (error as Error).message, field } });
  }
}

// The microphone does not wait for answers, and its pieces must keep their order.
let turn = Promise.resolve();
self.onmessage = (event): void => {
  turn = turn.then(() => answer(event));
};
