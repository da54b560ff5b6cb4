// The few SVG elements that the pictures need. Text and attribute values are escaped here and nowhere else.

import { showText } from '../text/display.js';
import { keepingJoiners } from './joiners.js';

type Attributes = Readonly<Record<string, string | number>>;

export const WIDTH = 880;
export const MARGIN = 24;
/** A column of the fixed-width font, with a little to spare. */
export const COLUMN = 7.3;
export const COLOURS = {
  ink: '#1f2328',
  muted: '#59636e',
  rule: '#d8dee4',
  ours: '#0b62c4',
  theirs: '#7d8590',
  pale: '#9cc3f0',
};
export const MUTED: Attributes = { fill: COLOURS.muted };
export const CENTRED: Attributes = { ...MUTED, 'text-anchor': 'middle' };
export const RIGHT_ALIGNED: Attributes = { ...MUTED, 'text-anchor': 'end' };
export const FIXED_WIDTH: Attributes = { 'font-family': "Menlo, Consolas, 'DejaVu Sans Mono', monospace" };

function escapeText(raw: string): string {
  return keepingJoiners(raw, showText).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function round(value: number): number {
  return Math.round(100 * value) / 100;
}

export function element(name: string, attributes: Attributes, content = ''): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? round(value) : escapeText(value)}"`,
  );
  return `<${name}${pairs.join('')}${content ? `>${content}</${name}>` : '/>'}\n`;
}

export function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  return element('text', { x, y, ...attributes }, escapeText(content));
}

export function stroke(path: string, colour: string, width = 1): string {
  return element('path', { d: path, fill: 'none', stroke: colour, 'stroke-width': width });
}

/** A picture on a white card of its own, which reads the same on a light and a dark page. */
export function card(height: number, title: string, subtitle: string, body: string): string {
  const heading =
    text(MARGIN, 36, title, { 'font-size': 17, 'font-weight': 'bold' }) + text(MARGIN, 56, subtitle, MUTED);
  const paper = { x: 0.5, y: 0.5, width: WIDTH - 1, height: height - 1, rx: 8, fill: '#fff', stroke: COLOURS.rule };
  const content = `\n${element('title', {}, escapeText(title))}${element('rect', paper)}${heading}${body}`;
  const size = { width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}` };
  const font = { 'font-family': "Helvetica, Arial, 'DejaVu Sans', sans-serif", 'font-size': 12, fill: COLOURS.ink };
  return element('svg', { xmlns: 'http://www.w3.org/2000/svg', role: 'img', ...size, ...font }, content);
}

/** A part of a picture. Its body is drawn from y = 0 down, between the margins. */
export interface Panel {
  readonly title: string;
  readonly remark?: string;
  readonly height: number;
  readonly body: string;
}

export function shifted(down: number, body: string): string {
  return element('g', { transform: `translate(0 ${down})` }, `\n${body}`);
}
