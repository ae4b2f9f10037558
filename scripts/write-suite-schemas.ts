// Remakes the JSON Schemas of the suite format in docs/. A test fails while they are out of date.
import { writeFileSync } from 'node:fs';
import { installedPath } from '../engine/base/installation.ts';
import { suiteJsonSchemas } from '../engine/suites/json-schemas.ts';
import { suiteText } from '../engine/suites/suite-text.ts';

for (const [name, schema] of Object.entries(suiteJsonSchemas())) {
  writeFileSync(installedPath('docs', name), suiteText(schema));
}
