import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { formatMessage } from '../../src/cli/display/messages.js';
import { DecoderStream, EncoderStream } from '../../src/web.js';
import { COMMAND, run } from '../support/command.js';

const sent = (input, ...flags) => run(['send', ...flags], { input }).stdout.toString();

function receive(input, ...flags) {
  const { status, stdout, stderr } = run(['receive', ...flags], { input });
  return { status, stdout: stdout.toString(), stderr };
}

test.each([
  ['send', 'receive'],
  ['send --format packed', 'receive --format packed'],
  ['encode --line-buffered', 'decode'],
])('%s | %s answers each line before the next is typed', async (...commands) => {
  const [first, second] = commands.map((line) => spawn(process.execPath, [COMMAND, ...line.split(' ')]));
  for (const child of [first, second]) onTestFinished(() => void child.kill());
  first.stdout.pipe(second.stdin);
  const answers = createInterface(second.stdout)[Symbol.asyncIterator]();
  for (const line of ['Are you there?', '', 'Yes.']) {
    first.stdin.write(`${line}\n`);
    expect((await answers.next()).value).toBe(line);
  }
});

test('a log is read as people type it', () => {
  const [first, second] = sent('We are safe.\r\nSend water.').split('\n');
  const log = `\ufeff\r\nk1abc de w2xyz = ${first.toLowerCase().replace(/.{5}/g, '$& ')} + k\r\n\r\n${second}`;
  const expected = { status: 0, stdout: 'We are safe.\nSend water.\n', stderr: '' };
  expect(receive(log)).toEqual(expected);
  expect(receive(Buffer.from(log, 'utf16le'))).toEqual(expected);
  expect(sent('We are safe.', '--call', 'K1ABC DE W2XYZ')).toBe(`K1ABC DE W2XYZ = ${first} =\n`);
});

test('no message on a line with several is dropped in silence', () => {
  const [first, second] = sent('We are safe.\nSend water.').split('\n');
  const both = { status: 0, stdout: 'We are safe.\nSend water.\n' };
  const lines = [
    `K1ABC DE W2XYZ = ${first} + K1ABC DE W2XYZ = E${second} = K`,
    `${first} = ${second}`,
    `NR 1 == ${first} = NR 2 = ${second} =`,
  ];
  for (const line of lines) expect(receive(line)).toMatchObject(both);
  expect(receive(`CQ = ${first} = CQ = ${second.slice(0, 9)}`)).toMatchObject({ status: 1, stdout: 'We are safe.\n' });
  expect(receive(`HELLO THERE = ${first} = GOODBYE\n${second} = K`)).toMatchObject(both);
});

test('send refuses UTF-16, whose lines it would cut wrongly', () => {
  const { status, stdout } = run(['send'], { input: Buffer.from('\ufeffa\nb\n', 'utf16le') });
  expect([status, stdout.length]).toEqual([1, 0]);
});

test('what is mended and what is ruined are reported, and the rest arrives', () => {
  const letters = sent('We are safe.').trim();
  const log = `${letters.slice(0, 3)}9${letters.slice(3)}\nCQ CQ CQ\n${letters}\n`;
  const { status, stdout, stderr } = receive(log);
  expect([status, stdout]).toEqual([1, 'We are safe.\nWe are safe.\n']);
  expect(stderr).toMatch(/line 1: mended 1 error: letter 4, "9", was added\n.*line 2: .*heard "CQ CQ CQ"/);
  expect(receive(log, '--json').stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
    { line: 1, text: 'We are safe.', repaired: 1 },
    { line: 2, error: { code: 'BAD_MESSAGE' }, heard: 'CQ CQ CQ' },
    { line: 3, text: 'We are safe.', repaired: 0 },
  ]);
});

test('a line that is too long is refused, and the others are sent', () => {
  const { status, stdout, stderr } = run(['send'], { input: `a\n${'b'.repeat(1025)}\nc\n` });
  expect([status, receive(stdout).stdout]).toEqual([1, 'a\nc\n']);
  expect(stderr).toMatch(/line 2 was not sent.*use encode/);
});

test('decode names receive when it is given a message', () => {
  expect(run(['decode'], { input: sent('We are safe.') }).stderr).toContain('receive');
});

test('no control character reaches a terminal', () => {
  const shown = Buffer.from(formatMessage(Buffer.from('é\x1b[2J\r\u009b\u202e'), true)).toString();
  expect(shown).toMatch(/^é[ -~]+\n$/);
});

test('simulate compares with Morse only the lines that Morse can send', () => {
  const simulate = (input, ...flags) => run(['simulate', '-c', 'cw', ...flags], { input }).stdout.toString();
  const report = JSON.parse(simulate('PARIS\nПариж\n'.repeat(50), '--repair', '1', '--error-rate', '0.02', '--json'));
  // PARIS is 50 units with its word gap, which is 4 more than the gap after a character.
  expect(report).toMatchObject({ messages: 100, morse: { messages: 50, cost: 50 * 46 }, noise: { wrong: 0 } });
  const { intact, mended, refused } = report.noise;
  expect([intact + mended + refused, Math.min(intact, mended, refused) > 0]).toEqual([100, true]);
  expect(simulate('PARIS')).toContain('Cheaper here: International Morse');
  expect(simulate('PARIS Париж')).not.toContain('Cheaper here: International Morse');
});

test("the web's encoder gives up all that was written when it is flushed", async () => {
  const encoder = new EncoderStream();
  const [writer, reader] = [
    encoder.writable.getWriter(),
    encoder.readable.pipeThrough(new DecoderStream()).getReader(),
  ];
  for (const line of ['one', 'two']) {
    const reading = reader.read();
    await writer.write(Buffer.from(line));
    await encoder.flush();
    expect(Buffer.from((await reading).value).toString()).toBe(line);
  }
});
