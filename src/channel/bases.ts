// The bases of DNA, and the IUPAC codes that stand for several of them.

export const BASES: readonly string[] = ['A', 'C', 'G', 'T'];

/** Each code with its bases. */
export const BASE_CODES: ReadonlyMap<string, string> = /* @__PURE__ */ new Map(
  Object.entries({
    A: 'A',
    C: 'C',
    G: 'G',
    T: 'T',
    U: 'T',
    R: 'AG',
    Y: 'CT',
    S: 'CG',
    W: 'AT',
    K: 'GT',
    M: 'AC',
    B: 'CGT',
    D: 'AGT',
    H: 'ACT',
    V: 'ACG',
    N: 'ACGT',
  }),
);

const COMPLEMENTS = ['AT', 'CG', 'RY', 'KM', 'BV', 'DH'];

/** The code on the other strand, for a code in capitals. Anything else stays as it is. */
export function complementOf(code: string): string {
  return code === 'U' ? 'A' : (COMPLEMENTS.find((pair) => pair.includes(code))?.replace(code, '') ?? code);
}
