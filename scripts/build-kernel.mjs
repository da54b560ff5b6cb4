// Compiles the AssemblyScript kernels into a TypeScript module, so that the package needs no file lookup at run time.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const flags = '-O3 --noAssert --runtime stub --enable simd --use abort= --outFile kernel.wasm';
let binary;
const { error } = await asc.main(['src/kernel/assembly/index.ts', ...flags.split(' ')], {
  stderr: process.stderr,
  writeFile: (_, contents) => {
    binary = contents;
  },
});
if (error) throw error;
const base64 = Buffer.from(binary).toString('base64');
writeFileSync('src/kernel/binary.generated.ts', `export const KERNEL_BASE64: string = '${base64}';\n`);
