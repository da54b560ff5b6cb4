// Made-up logs of the kinds that people train on.

function generator(seed: number) {
  let state = seed;
  const below = (count: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  return { below, pick: (words: string) => words.split('|')[below(words.split('|').length)] };
}

/** Amateur radio exchanges, with call signs that hardly ever repeat. */
export function exchanges(count: number, seed: number): string[] {
  const { below, pick } = generator(seed);
  const letters = (length: number) => Array.from({ length }, () => String.fromCharCode(65 + below(26))).join('');
  const call = () => `${pick('W|K|N|G|DL|F|JA|VE|EA|OH|VK|PA')}${below(10)}${letters(2 + below(2))}`;
  const name = () => pick('BOB|JIM|ANN|HANS|YUKI|PAT|LUC|EVA|TOM|SUE|RAY|KEN');
  const place = () => pick('BOSTON|LEEDS|BONN|LYON|OSAKA|OTTAWA|MADRID|OSLO|PERTH|DENVER');
  const forms = [
    (own: string) => `CQ CQ CQ DE ${own} ${own} K`,
    (own: string) => `${call()} DE ${own} ${pick('GM|GA|GE')} OM TNX FER CALL UR RST 5${5 + below(5)}9`,
    () => `NAME HR IS ${name()} QTH ${place()} HW CPY?`,
    () => `RIG IS ${pick('K3|IC7300|FT991|KX2')} PWR ${pick('5|10|50|100')}W ANT ${pick('DIPOLE|YAGI|VERTICAL')}`,
    () => `WX ${pick('SUNNY|RAIN|CLOUDY|SNOW')} TEMP ${below(35)}C`,
    (own: string) => `TNX FER QSO ${name()} 73 ES CUL ${call()} DE ${own} SK`,
  ];
  return Array.from({ length: count }, () => forms[below(forms.length)](call()));
}

/** A sensor's records, whose time runs on. */
export function readings(count: number, seed: number): string[] {
  const { below } = generator(seed);
  return Array.from({ length: count }, (_, index) =>
    JSON.stringify({ id: 'pump-2', ts: 1800000000 + 60 * index, bar: (20 + below(9)) / 10, rpm: 1400 + below(60) }),
  );
}
