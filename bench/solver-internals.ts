// What the solver's benchmark needs beyond the public interface. It is bundled as the library is, to compare alike.
export { huffmanTree } from '../src/code/exact/huffman.js';
export { karpProgram } from '../src/code/exact/karp.js';
export { problemOf } from '../src/code/problem.js';
export { reachOf } from '../src/code/ptas/threshold.js';
export { treeCost } from '../src/code/tree.js';
export { seededRandom } from '../src/simulate/random.js';
