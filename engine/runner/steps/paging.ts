import { LIMITS } from '../../base/limits.ts';
import type { Resource } from '../../fhir/json-value.ts';
import type { Exchange } from '../../results/result.ts';
import { isSuccess, nextLinkOf } from '../answer.ts';
import { describeStatus, endIfNotJudged, type Breach } from '../checks/breach.ts';
import type { GatewayRequest } from '../gateway.ts';
import type { RunContext } from '../run-context.ts';

const PAGES_KEPT = 10;

type PagingEnd = 'last-page' | 'enough' | 'limit' | Breach;

/** Hands each page to `take`, from the first on, until it says that it has had enough. */
export async function followPages(
  first: Resource,
  take: (page: Resource) => 'enough' | 'more',
  { run, evidence }: { run: RunContext; evidence: Exchange[] },
  options: Pick<GatewayRequest, 'headers' | 'format'> = {},
): Promise<PagingEnd> {
  const visited = new Set<string>();
  for (let page = first; ;) {
    const wanted = take(page);
    const url = nextLinkOf(page);
    if (url === undefined) return 'last-page';
    if (wanted === 'enough') return 'enough';
    if (visited.has(url)) {
      return {
        expected: 'a last page',
        received: 'a next link to a page already seen',
        cause: 'the next links form a loop',
      };
    }
    if (visited.add(url).size >= LIMITS.pages) return 'limit';
    // Of a long series, the evidence keeps the first pages and the last.
    if (visited.size > PAGES_KEPT) evidence.pop();
    const answer = await run.gateway.send(
      { ...options, label: `Read page ${visited.size + 1}`, method: 'GET', url },
      evidence,
    );
    endIfNotJudged(answer, run);
    if (!isSuccess(answer) || answer.resource?.resourceType !== 'Bundle') {
      return {
        expected: 'a Bundle from the next link',
        received: describeStatus(answer, run),
        cause: 'a next link does not work',
      };
    }
    page = answer.resource;
  }
}
