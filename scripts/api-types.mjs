// Writes the API's types for the dashboard's type check, from the OpenAPI document that the tests hold the service to.

import { mkdir, readFile, writeFile } from 'node:fs/promises';

import { compile } from 'json-schema-to-typescript';

const SNAPSHOT = new URL('../tests/api/snapshots/api__openapi__document.snap', import.meta.url);
const FOLDER = new URL('../.types/', import.meta.url);

const snapshot = await readFile(SNAPSHOT, 'utf8');
const document = JSON.parse(snapshot.slice(snapshot.indexOf('\n{')));

/** The schema of each operation's answer, by a name such as `GET /blocks/{block}`. @type {Record<string, object>} */
const answers = {};
for (const [path, operations] of Object.entries(document.paths)) {
  for (const [method, { responses }] of Object.entries(operations)) {
    const success = Object.keys(responses).find((status) => status.startsWith('2')) ?? '';
    answers[`${method.toUpperCase()} ${path}`] = responses[success].content?.['application/json']?.schema ?? { type: 'null' };
  }
}

// A description beside a reference would make a second type of the same name.
const plain = JSON.stringify({ answers, schemas: document.components.schemas }, (_, value) =>
  (value?.$ref ? { $ref: value.$ref.replace('components/schemas', 'definitions') } : value));
const { answers: properties, schemas: definitions } = JSON.parse(plain);
const root = { type: 'object', properties, required: Object.keys(properties), definitions };
const types = await compile(root, 'Answers', { additionalProperties: false, unreachableDefinitions: true, format: false });

await mkdir(FOLDER, { recursive: true });
await writeFile(new URL('api.d.ts', FOLDER), types);
