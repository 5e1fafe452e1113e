import type { Arguments } from "../../cli/arguments.ts";
import type { Command } from "../../cli/command.ts";
import { type Listing, showListing, type View } from "../../cli/listing.ts";
import type { Setup } from "../config/configuration.ts";

/** One call of a subcommand. */
export interface Request extends Setup {
  command: Command;
  args: Arguments;
}

/** Does what a subcommand is for, and returns the exit code. */
export type Action = (request: Request) => number | Promise<number>;

/** The view that a command line asks for. Its operands are the query. */
export async function viewOf({ args }: Request): Promise<View> {
  const asJson = args.has("json");
  if (args.operands.length === 0) return { asJson };
  const { compileExpression } = await import("../../regex/expression.ts");
  return { query: compileExpression(args.operands.join(" "), { ignoreCase: true }), asJson };
}

/** Prints a listing as the command line asks. */
export async function show<Row>(request: Request, listing: Listing<Row>): Promise<number> {
  showListing(listing, await viewOf(request));
  return 0;
}
