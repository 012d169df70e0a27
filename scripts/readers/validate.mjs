// Prints the Khronos validator's errors, one to a line: validate.mjs TOOLS FILE.glb
// @ts-check
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

/** @typedef {{code: string, message: string, pointer?: string, severity: number}} Issue */

const [tools, path] = process.argv.slice(2);
/** @type {{validateBytes: (bytes: Uint8Array, options: object) => Promise<{issues: {messages: Issue[]}}>}} */
const validator = createRequire(resolve(tools, "package.json"))("gltf-validator");
const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(path)), { maxIssues: 0 });
for (const { code, message, pointer } of issues.messages.filter((issue) => issue.severity === 0)) {
  console.log(`${code} at ${pointer}: ${message}`);
}
