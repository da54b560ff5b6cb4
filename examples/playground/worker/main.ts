// A worker's entry. It does the one job that it is named after, a request at a time.
import { english } from '../../../src/codebook/languages.js';
import { encode } from '../../../src/web.js';
import { FieldError, type JobName, type Jobs, type Reply } from '../jobs.js';
import { buildJob } from './build.js';
import { noiseJob } from './noise.js';
import { sendJob } from './send.js';

const JOBS: Jobs = { send: sendJob, noise: noiseJob, build: buildJob };
const name = self.name as JobName;

function reply(message: Reply<unknown>): void {
  self.postMessage(message);
}

// Loading the words is kept out of the first job, which the page would take for a slow one.
if (name !== 'build') encode('ready', { codebook: english('morse') });

self.onmessage = async ({ data }: MessageEvent): Promise<void> => {
  reply({ progress: 0 });
  try {
    reply({ answer: await JOBS[name](data, (progress) => reply({ progress })) });
  } catch (error) {
    const field = error instanceof FieldError ? error.field : undefined;
    reply({ problem: { message: (error as Error).message, field } });
  }
};
