// Compiles the AssemblyScript kernels into a TypeScript module, so that the package needs no file lookup at run time.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FLAGS = '-O3 --noAssert --runtime stub --enable simd --use abort= --outFile kernel.wasm';

let binary;
const { error } = await asc.main(['src/kernel/assembly/index.ts', ...FLAGS.split(' ')], {
  stderr: process.stderr,
  writeFile: (_, contents) => {
    binary = contents;
  },
});
if (error) throw error;
// Unlike base 64, hexadecimal keeps equal bytes equal, so a bundle gzips smaller.
const digits = Buffer.from(binary).toString('hex');
writeFileSync('src/kernel/binary.generated.ts', `export const KERNEL_HEXADECIMAL: string = '${digits}';\n`);
