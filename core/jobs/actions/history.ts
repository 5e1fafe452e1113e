import type { Listing } from "../../cli/listing.ts";
import { History } from "../history/history.ts";
import { runsByDayListing, runsListing, statisticsByDayListing, statisticsListing } from "../views/run_listings.ts";
import { type Action, show } from "./request.ts";

/** The subcommands that need only the logs, and so work whatever state the configuration is in. */
export const actions: Readonly<Record<string, Action>> = {
  "runs": showing((history) => runsListing(history.all())),
  "runs-days": showing((history) => runsByDayListing(history.all())),
  "stats": showing((history) => statisticsListing(history.statistics())),
  "stats-days": showing((history) => statisticsByDayListing(history.all())),
};

function showing<Row>(listingOf: (history: History) => Listing<Row>): Action {
  return async (request) => show(request, listingOf(await History.open(request.instance)));
}
