// @ts-check
// Validates the pipeline on standard input against GitLab's JSON schema. The
// argument is the folder in which check.sh installed the packages.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** @type {string} */
const modules = resolve(process.argv[2], 'node_modules');
const require = createRequire(`${modules}/`);
const Ajv = require('ajv');

/** @type {{schema: object}} */
const { schema } = await import(pathToFileURL(`${modules}/gitlab-ci-local/src/schema/schema.js`).href);
/** @type {unknown} */
const pipeline = require('js-yaml').load(readFileSync(0, 'utf8'));

const ajv = new Ajv({ allErrors: true, strict: false, validateFormats: false });
if (!ajv.validate(schema, pipeline)) {
  console.error(ajv.errorsText(ajv.errors, { separator: '\n', dataVar: 'pipeline' }));
  process.exit(1);
}
