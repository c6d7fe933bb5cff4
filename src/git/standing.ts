import { Problem } from "../problem.ts";
import { uncommitted } from "./commit.ts";
import { gitFolder } from "./layout.ts";
import { type Distance, distanceTo, findUpstream } from "./remote.ts";

export interface Standing extends Distance {
  upstream: string | null;
  uncommitted: number;
}

/** Where the repository stands as of the last fetch; this never uses the network. */
export async function standing(repository: string): Promise<Standing | undefined> {
  if (!gitFolder(repository)) return undefined;
  const [changes, upstream] = await Promise.all([
    uncommitted(repository),
    findUpstream(repository).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
    }),
  ]);
  const distance = upstream ? await distanceTo(repository, upstream) : { ahead: 0, behind: 0 };
  return {
    upstream: upstream ? `${upstream.remote}/${upstream.branch}` : null,
    ...distance,
    uncommitted: changes.size,
  };
}
