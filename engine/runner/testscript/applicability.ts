import type { TypeModel } from '../../fhir/type-model.ts';
import { type Features, featuresOf, offers } from '../../suites/features.ts';
import type { Script } from '../../suites/testscript/script.ts';
import { messageOfText } from './message.ts';
import { interactionOf } from './operation-url.ts';
import type { Outcome } from './outcome.ts';

/** The script's operations, in the words of a CapabilityStatement. */
function featuresUsedBy({ setup, tests }: Script): Set<string> {
  const operations = [...setup, ...tests.flatMap(({ actions }) => actions)].filter(
    (action) => action.is === 'operation',
  );
  return new Set(
    operations.flatMap((operation) => {
      const interaction = interactionOf(operation);
      const code = { search: 'search-type', history: 'history-instance' }[interaction] ?? interaction;
      return [code, `$${code}`].map((each) => (operation.resource ? `${operation.resource} ${each}` : each));
    }),
  );
}

/** The outcome of all the script's tests, if it is not for this server. */
export function whyInapplicable(script: Script, offered: Features, model: TypeModel): Outcome | undefined {
  if (script.testsClient) {
    const message = `The script tests a client (${script.testsClient}), and the workbench tests servers.`;
    return { status: 'skip', cause: 'The test is for a client', message };
  }
  // Scripts often point at a general statement that lists far more than they use.
  const used = featuresUsedBy(script);
  const lacking = script.requires
    .flatMap((text) => [...featuresOf(messageOfText(text, {}, model).resource ?? {}).keys()])
    .filter((feature) => used.has(feature) && !offers(offered, feature));
  if (lacking.length === 0) return undefined;
  return {
    status: 'skip',
    cause: 'The server does not offer what the script requires',
    message: `The script requires ${lacking.join(', ')}, which the server's CapabilityStatement does not offer.`,
  };
}
